#!/usr/bin/env node
import manifest from '../../package.json' with { type: 'json' }
import { Problem } from '../problem.ts'
import { BAD_USAGE, type Command, MISSED, PASSED } from './command.ts'

const COMMANDS: Record<string, () => Promise<{ command: Command }>> = {
  affected: () => import('./affected.ts'),
  report: () => import('./report.ts'),
  uncovered: () => import('./uncovered.ts'),
  who: () => import('./who.ts'),
}

async function overview(): Promise<string> {
  const rows = await Promise.all(
    Object.entries(COMMANDS).map(async ([name, load]) => `  ${name.padEnd(11)}${(await load()).command.summary}`),
  )
  return `Usage: truecov <command> [flags]

${rows.join('\n')}

\`truecov <command> --help\` describes one, and \`truecov --version\` prints the version.
The exit code is ${MISSED} for a missed gate, and ${BAD_USAGE} for bad usage or input that cannot be used.`
}

/** The flags of `who` may come before its name. */
function indexOfCommand(args: string[]): number {
  return args.findIndex((arg, index) => !arg.startsWith('-') && args[index - 1] !== '--dir')
}

async function main(args: string[]): Promise<number> {
  const flags = args.includes('--') ? args.slice(0, args.indexOf('--')) : args
  const wantsHelp = flags.includes('--help') || flags.includes('-h')
  const at = indexOfCommand(args)
  if (at < 0 && (wantsHelp || flags.includes('--version') || flags.includes('-v'))) {
    console.log(wantsHelp ? await overview() : manifest.version)
    return PASSED
  }
  if (at < 0 || !Object.hasOwn(COMMANDS, args[at]))
    throw new Problem(
      at < 0 ? 'a command is needed.' : `there is no command ${JSON.stringify(args[at])}.`,
      await overview(),
    )
  const { command } = await COMMANDS[args[at]]()
  if (!wantsHelp) return command.run(args.toSpliced(at, 1))
  console.log(command.usage)
  return PASSED
}

// A reader such as `head` may close the pipe before all is written.
process.stdout.on('error', error => {
  if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error
})

try {
  process.exitCode = await main(process.argv.slice(2))
} catch (error) {
  console.error(error instanceof Problem ? error.message : error)
  process.exitCode = BAD_USAGE
}
