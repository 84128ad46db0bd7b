import type { VNode } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { type Route, viewLink } from '../model/route.ts'
import { replaceLink, useKeys, useSummary } from './hooks.ts'
import { Icon } from './parts.tsx'
import { Legend } from './row.tsx'

const TABS = [
  ['overview', 'Overview', '#/'],
  ['files', 'Files', viewLink('files')],
  ['map', 'Treemap', viewLink('map')],
]

const KEYS = [
  ['n p', 'Next and previous gap'],
  ['] [', 'Next and previous file with gaps'],
  ['c', 'Only the gaps in changed code'],
  ['↑ ↓', 'Move through lines or files'],
  ['← →', 'Close and open a folder'],
  ['/', 'Search for a file'],
  ['o f m', 'Overview, files and treemap'],
  ['Esc', 'Leave a file'],
  ['?', 'This help'],
]

const THEME_KEY = 'truecov-explorer-theme'

export function Header({ route }: { route: Route }): VNode {
  const search = useRef<HTMLInputElement>(null)
  const help = useRef<HTMLDialogElement>(null)
  useKeys({ '/': () => (search.current!.focus(), search.current!.select()), '?': () => help.current!.showModal() })

  function onSearch(text: string): void {
    if (route.view === 'files') return replaceLink(viewLink('files', { ...route.settings, search: text }))
    location.hash = viewLink('files', { search: text })
    replaceLink(location.hash)
  }

  function onKeyDown(event: KeyboardEvent): void {
    const first = (selector: string): HTMLElement | null =>
      route.view === 'files' ? document.querySelector(`.tree ${selector}`) : null
    if (event.key === 'Enter') first('a')?.click()
    else if (event.key === 'ArrowDown') first('[data-index]')?.focus()
    else if (event.key === 'Escape') search.current!.blur()
    else return
    event.preventDefault()
  }

  return (
    <header class="top">
      <a class="project" href="#/">
        <Icon name="logo" />
        <span>{useSummary().project || 'Coverage'}</span>
      </a>
      <nav aria-label="Views">
        {TABS.map(([view, label, link]) => (
          <a href={link} aria-current={route.view === view ? 'page' : undefined}>
            {label}
          </a>
        ))}
      </nav>
      <div class="search">
        <Icon name="search" />
        <input
          ref={search}
          type="search"
          aria-label="Search files"
          placeholder="Search files"
          spellcheck={false}
          value={(route.view === 'files' && route.settings.search) || ''}
          onInput={event => onSearch(event.currentTarget.value)}
          onKeyDown={onKeyDown}
        />
        <kbd aria-hidden>/</kbd>
      </div>
      <Theme />
      <button aria-label="Keys and signs" title="Keys and signs (?)" onClick={() => help.current!.showModal()}>
        <Icon name="unknown" />
      </button>
      <dialog ref={help} aria-label="Keys and signs" closedby="any">
        <h2>Keys</h2>
        <dl class="keys">
          {KEYS.map(([keys, meaning]) => (
            <>
              <dt>
                {keys.split(' ').map(key => (
                  <kbd>{key}</kbd>
                ))}
              </dt>
              <dd>{meaning}</dd>
            </>
          ))}
        </dl>
        <h2>Signs</h2>
        <Legend />
        <button onClick={() => help.current!.close()}>Close</button>
      </dialog>
    </header>
  )
}

/** A sandboxed page, as some CI servers show it, has no storage. The choice then lasts as long as the page. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage)
  } catch {
    return undefined
  }
}

function Theme(): VNode {
  const [theme, setTheme] = useState(() => withStorage(storage => storage.getItem(THEME_KEY)) ?? 'system')
  useLayoutEffect(() => void (document.documentElement.dataset.theme = theme), [theme])
  function choose(chosen: string): void {
    setTheme(chosen)
    withStorage(storage => storage.setItem(THEME_KEY, chosen))
  }
  return (
    <select aria-label="Theme" value={theme} onChange={event => choose(event.currentTarget.value)}>
      <option value="system">Auto</option>
      <option value="light">Light</option>
      <option value="dark">Dark</option>
    </select>
  )
}
