// The value of `coverage.attach`.
import { Problem } from '../problem.ts'

type Addresses = string | (string | undefined)[] | undefined

/** Addresses of V8 inspectors, or a function that gives those that are known so far. */
export type AttachOption = string[] | (() => Addresses | Promise<Addresses>)

/** Throws unless each is a `ws:` or `http:` URL. A list may have holes for addresses that are not known yet. */
export function addressesOf(value: unknown): string[] {
  const given = [value].flat().filter(each => each !== undefined)
  for (const address of given) {
    if (typeof address === 'string' && /^(?:ws|http)s?:\/\//.test(address) && URL.canParse(address.trim())) continue
    throw new Problem(
      `coverage.attach has ${JSON.stringify(address) ?? `a ${typeof address}`}, which is not an inspector's address.`,
      'Write ws://host:port/path as the runtime prints it, or http://host:port.',
    )
  }
  return [...new Set((given as string[]).map(address => address.trim()))]
}

export function readAttach(value: unknown): AttachOption {
  return typeof value === 'function' ? (value as AttachOption) : addressesOf(value)
}
