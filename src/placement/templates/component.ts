// The steps that Vue's and Svelte's components share.
import type { Node } from 'oxc-parser'
import { readComponent } from '../../outline/components/index.ts'
import type { Part } from '../../outline/components/template.ts'
import type { Task } from '../rules.ts'
import { locateByMap } from './by-map.ts'
import { Divider } from './divide.ts'
import { MapEvidence } from './evidence.ts'
import { sitesOf } from './sites.ts'
import { Speller } from './spelling.ts'

export interface Work {
  task: Task
  parts: Part[]
  scripts: (Part & { kind: 'script' })[]
  speller: Speller
  map: MapEvidence
  division: Divider
}

export function begin(task: Task): Work {
  const parts = readComponent(task.text, task.path)?.parts ?? []
  const scripts = parts.filter(part => part.kind === 'script')
  const speller = new Speller(
    task.text,
    scripts.map(({ root }) => root),
  )
  const map = new MapEvidence(task, speller.words)
  return { task, parts, scripts, speller, map, division: new Divider(task, !map.isSound) }
}

/** For a script in which the compiler's functions cannot be recognised. */
export function divideByMap({ task, parts, scripts, speller, map, division }: Work): Divider {
  for (const { root } of scripts) division.pieces.push({ source: root, script: task.program as Node })
  const sites = sitesOf(parts, speller, true)
  const located = locateByMap(sites, task, map)
  for (const site of sites) division.site(site, located.get(site))
  return division
}
