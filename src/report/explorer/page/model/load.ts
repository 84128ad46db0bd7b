// Reads the data that the reporter put in the document.
import { type Detail, type FileSummary, partId, type Summary, SUMMARY_ID } from '../../data.ts'
import { Listing } from './listing.ts'

const KEPT = 24

async function inflate(id: string): Promise<Uint8Array> {
  const binary = atob(document.getElementById(id)!.textContent)
  const bytes = new Uint8Array(binary.length)
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at)
  const stream = new Response(bytes).body!.pipeThrough(new DecompressionStream('deflate'))
  return new Uint8Array(await new Response(stream).arrayBuffer())
}

/** Remembers the latest results only, so that a walk through thousands of files does not keep them all. */
function remembering<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>()
  return key => {
    if (!known.has(key)) known.set(key, make(key))
    if (known.size > KEPT) known.delete(known.keys().next().value!)
    return known.get(key)!
  }
}

const loadPart = remembering((part: number) => inflate(partId(part)))

export async function loadSummary(): Promise<Summary> {
  return JSON.parse(new TextDecoder().decode(await inflate(SUMMARY_ID)))
}

export const loadListing = remembering(async (file: FileSummary): Promise<Listing> => {
  const [part, start, end] = file.place
  const text = new TextDecoder().decode((await loadPart(part)).subarray(start, end))
  const split = text.indexOf('\n')
  const detail: Detail = JSON.parse(text.slice(0, split))
  return new Listing(file, detail, text.slice(split + 1))
})
