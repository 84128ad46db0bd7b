import { readSvelte } from './svelte.ts'
import type { Component } from './template.ts'
import { readVue, readVueTemplate } from './vue.ts'

/**
 * Nothing for other files, and for components that only their compiler can read, such as those written in Pug.
 * An HTML file is taken for a template of Vue's: see `isVueTemplate`.
 */
export function readComponent(text: string, path: string): Component | undefined {
  if (path.endsWith('.vue')) return readVue(text, path)
  if (/\.html?$/.test(path)) return readVueTemplate(text, path)
  return path.endsWith('.svelte') ? readSvelte(text, path) : undefined
}
