import type { VNode } from 'preact'
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks'
import type { Summary } from '../../data.ts'
import { routeOf, viewLink } from '../model/route.ts'
import { Files } from './files.tsx'
import { Header } from './header.tsx'
import { SummaryContext, useHash, useKeys } from './hooks.ts'
import { Overview } from './overview.tsx'
import { Source } from './source.tsx'
import { MapView } from './treemap.tsx'

export function App({ summary }: { summary: Summary }): VNode {
  const hash = useHash()
  const route = routeOf(hash)
  const name = route.view === 'source' ? route.name : undefined
  const file = useMemo(() => [...summary.files, ...summary.unloaded].find(each => each.name === name), [name])

  // The view from which a file was opened stays, hidden, so that going back finds it as it was left.
  const listHash = useRef<string | undefined>(undefined)
  if (route.view !== 'source') listHash.current = hash
  const list = useMemo(() => listHash.current !== undefined && viewOf(listHash.current), [listHash.current])

  useLayoutEffect(() => {
    document.title = `${name === undefined ? '' : `${name} · `}Coverage of ${summary.project}`
  }, [name])

  // The keyboard goes on from where it left the view, and can scroll it without a click.
  const frame = useRef<HTMLDivElement>(null)
  const lastFocused = useRef<HTMLElement | undefined>(undefined)
  useLayoutEffect(() => {
    if (route.view === 'source' || document.activeElement?.matches('[type=search]')) return
    ;(lastFocused.current?.isConnected ? lastFocused.current : frame.current!).focus({ preventScroll: true })
  }, [route.view])

  const go = (link: string) => () => void (location.hash = link)
  const openFirstGap = (): void => document.querySelector<HTMLElement>('.overview .opens-gap')?.click()
  useKeys({
    o: go('#/'),
    f: go(viewLink('files')),
    m: go(viewLink('map')),
    Escape: route.view === 'source' ? go(listHash.current || '#/') : undefined,
    n: route.view === 'overview' ? openFirstGap : undefined,
  })

  return (
    <SummaryContext.Provider value={summary}>
      <div class="app">
        <Header route={route} />
        <main>
          <div
            class="view"
            ref={frame}
            tabIndex={-1}
            hidden={route.view === 'source'}
            onFocusIn={event => (lastFocused.current = event.target as HTMLElement)}
          >
            {list}
          </div>
          {route.view === 'source' && file && <Source key={file.name} file={file} line={route.line} />}
          {route.view === 'source' && !file && (
            <div class="notice">
              <h1>{name} is not in this report</h1>
              <a href={viewLink('files', { search: route.name.split('/').at(-1)! })}>Search for files of that name</a>
            </div>
          )}
        </main>
      </div>
    </SummaryContext.Provider>
  )
}

function viewOf(hash: string): VNode {
  const route = routeOf(hash)
  if (route.view === 'files') return <Files settings={route.settings} />
  return route.view === 'map' ? <MapView settings={route.settings} /> : <Overview />
}
