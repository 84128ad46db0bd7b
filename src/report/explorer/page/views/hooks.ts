import { createContext, type RefObject } from 'preact'
import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks'
import { reasonOf } from '../../../../problem.ts'
import type { FileSummary, Summary } from '../../data.ts'
import type { Listing } from '../model/listing.ts'
import { loadListing } from '../model/load.ts'

export const SummaryContext = createContext<Summary>(undefined as never)
export const useSummary = (): Summary => useContext(SummaryContext)

/** Changes the address without a new entry in the history, so that Back leaves the view. */
export function replaceLink(link: string): void {
  location.replace(link)
  // The browser's own event comes later, perhaps after the next key.
  dispatchEvent(new Event('hashchange'))
}

export function useHash(): string {
  const [hash, setHash] = useState(location.hash)
  useLayoutEffect(() => {
    const update = (): void => setHash(location.hash)
    addEventListener('hashchange', update)
    return () => removeEventListener('hashchange', update)
  }, [])
  return hash
}

/** Single keys, wherever the focus is but in a field or a dialog. */
export function useKeys(actions: Record<string, (() => void) | undefined>): void {
  const latest = useRef(actions)
  latest.current = actions
  useLayoutEffect(() => {
    function onKey(event: KeyboardEvent): void {
      const action = latest.current[event.key]
      // Many layouts type brackets with AltGr or Option, so Alt only counts as a modifier for named keys.
      const isModified = event.metaKey || (event.ctrlKey && !event.altKey) || (event.altKey && event.key.length > 1)
      if (!action || isModified || (event.target as Element).closest('[type=search], select, dialog[open]')) return
      event.preventDefault()
      action()
    }
    addEventListener('keydown', onKey)
    return () => removeEventListener('keydown', onKey)
  }, [])
}

/** The element's size when it was last shown. */
export function useSize(element: RefObject<HTMLElement | null>): { width: number; height: number } {
  const [size, setSize] = useState({ width: 0, height: 0 })
  useLayoutEffect(() => {
    function measure(): void {
      const { clientWidth: width = 0, clientHeight: height = 0 } = element.current ?? {}
      if (width > 0) setSize(known => (known.width === width && known.height === height ? known : { width, height }))
    }
    const observer = new ResizeObserver(measure)
    observer.observe(element.current!)
    measure()
    return () => observer.disconnect()
  }, [])
  return size
}

/** The first row of a scrolling list that is worth drawing, and the one after the last. */
export function useRowsInView(
  scroller: RefObject<HTMLElement | null>,
  rowHeight: number,
  spare: number,
): [from: number, to: number] {
  const { height } = useSize(scroller)
  const [top, setTop] = useState(0)
  useLayoutEffect(() => {
    const element = scroller.current!
    const update = (): void => setTop(Math.floor(element.scrollTop / rowHeight))
    element.addEventListener('scroll', update, { passive: true })
    return () => element.removeEventListener('scroll', update)
  }, [])
  return [Math.max(0, top - spare), top + Math.ceil(height / rowHeight) + 1 + spare]
}

/** Scrolls to a row if it is out of view, or within `margin` pixels of that. It then stands `share` of the way down. */
export function reveal(scroller: HTMLElement, top: number, margin: number, share?: number): void {
  const [above, below] = [top - margin, top + 2 * margin - scroller.clientHeight]
  if (scroller.scrollTop <= above && scroller.scrollTop >= below) return
  if (share !== undefined) scroller.scrollTop = top - scroller.clientHeight * share
  else scroller.scrollTop = scroller.scrollTop > above ? above : below
  // The rows are then there for the next frame, and for whatever is to take the focus.
  scroller.dispatchEvent(new Event('scroll'))
}

export function useListing(file: FileSummary): { listing?: Listing; fault?: string } {
  const [loaded, setLoaded] = useState<{ file?: FileSummary; listing?: Listing; fault?: string }>({})
  useLayoutEffect(() => {
    let isWanted = true
    loadListing(file)
      .then(
        listing => (listing.detail.unreadable === undefined ? { listing } : { fault: listing.detail.unreadable }),
        error => ({ fault: `this report is damaged (${reasonOf(error)})` }),
      )
      .then(result => isWanted && setLoaded({ file, ...result }))
    return () => void (isWanted = false)
  }, [file])
  return loaded.file === file ? loaded : {}
}
