// Child processes and worker threads inherit NODE_V8_COVERAGE, and Node writes their counts there when they end.

/** Points the variable at a folder that is this worker's alone, and returns that folder. */
export function watchSubprocesses(parent: string, own?: string): string {
  return (process.env.NODE_V8_COVERAGE = own ?? `${parent}/${process.getBuiltinModule('node:crypto').randomUUID()}`)
}

/** The dumps that are new since the last call. They are renamed, so that each is handed over once. */
export function takeDumps(folder: string): string[] {
  const fs = process.getBuiltinModule('node:fs')
  const names = fs.existsSync(folder) ? fs.readdirSync(folder).filter(name => name.endsWith('.json')) : []
  return names.map(name => {
    const taken = `${folder}/${name}.taken`
    fs.renameSync(`${folder}/${name}`, taken)
    return taken
  })
}
