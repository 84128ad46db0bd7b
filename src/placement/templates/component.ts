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

/** For a template in `root` whose compiler cannot be recognised. `mayBeElsewhere` says that it may be in another module. */
export function divideByMap({ task, parts, speller, map, division }: Work, root: Node, mayBeElsewhere: boolean): void {
  const sites = sitesOf(parts, speller, false)
  const targets = map.targetsOf(root)
  const isHere =
    !mayBeElsewhere || sites.some(({ start, end }) => targets.some(offset => start <= offset && offset < end))
  for (const site of sites) division.site(site, isHere ? locateByMap(site, root, task.flow, map) : [])
}
