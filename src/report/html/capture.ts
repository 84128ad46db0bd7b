import { type ContentWriter, type Context, type FolderWriter, overlay } from '../istanbul.ts'

/** What `render` would write if every source were empty. Istanbul keeps its templates private, so they are run for their text. */
export function capture(context: Context, render: (context: Context) => void): string {
  let text = ''
  const output: ContentWriter = {
    write: more => void (text += more),
    println: line => void (text += `${line}\n`),
    colorize: plain => plain,
    close() {},
  }
  const writer: FolderWriter = { writeFile: () => output, writerForDir: () => writer, copyFile() {} }
  render(overlay(context, { writer, getSource: () => '' }))
  return text
}

export function writeWhole(writer: FolderWriter, name: string, text: string): void {
  const output = writer.writeFile(name)
  output.write(text)
  output.close()
}
