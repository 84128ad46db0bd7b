import { type ContentWriter, type Context, overlay } from '../istanbul.ts'

/** Writes a character that the format cannot hold the way that JavaScript would. */
export function spellOut(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
}

// Python's `splitlines`, which many consumers of LCOV use, breaks at all of these.
// oxlint-disable-next-line no-control-regex
const LINE_BREAKS = /[\n\v\f\r\x1c-\x1e\x85\u2028\u2029]/g

function withWholeLines(output: ContentWriter): ContentWriter {
  return {
    write: text => output.write(text),
    println: line => output.println(line.replace(LINE_BREAKS, spellOut)),
    colorize: (text, level) => output.colorize(text, level),
    close: () => output.close(),
  }
}

/** For a reporter that prints one record a line: a line break in a name cannot start another record. */
export function keepLinesWhole(context: Context): Context {
  const { writer } = context
  return overlay(context, {
    writer: {
      writeFile: name => withWholeLines(writer.writeFile(name)),
      copyFile: writer.copyFile.bind(writer),
      writerForDir: writer.writerForDir.bind(writer),
    },
  })
}
