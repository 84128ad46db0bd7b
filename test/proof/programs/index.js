// Runs generated programs through compilers and plugins, and holds truecov's counts against the truth.
import path from 'node:path'
import { parseArgs } from 'node:util'
import { HOSTS, installHost } from '../../support/setup.js'
import { table } from '../table.js'
import { describeVariant } from './cases.js'
import { COMPILERS } from './compilers.js'
import { MAP_KINDS, PLUGINS } from './plugins.js'
import { checkedCases, sweep } from './sweep.js'

const CHOICES = {
  mode: ['exact', 'default', 'counters'],
  compiler: Object.keys(COMPILERS),
  target: COMPILERS.swc.targets,
  minify: ['yes', 'no'],
  plugin: PLUGINS,
  map: MAP_KINDS,
}

const USAGE = `Usage: node test/proof/programs/index.js FIRST_SEED [COUNT] [options]
With no COUNT, shows that seed's source, compiled text and differing items.

${Object.entries(CHOICES)
  .map(([name, values]) => `  --${name} ${values.join('|')}`)
  .join('\n')}
  --written   Take the written constructs (seeds 0 to 763) in place of generated programs
  --list N    Name the N shortest programs with each kind of fault (default 10)
  --cache     Keep the compiled programs for the next run

The mode is exact unless given; with counters, the code is counted as in Firefox.
The seed draws each other choice that is not given.`

function readArguments() {
  const text = { type: 'string' }
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      ...Object.fromEntries(Object.keys(CHOICES).map(name => [name, text])),
      written: { type: 'boolean' },
      cache: { type: 'boolean' },
      list: { ...text, default: '10' },
    },
  })
  const isKnown = ([name, choices]) => values[name] === undefined || choices.includes(values[name])
  const { mode = 'exact', minify, cache, list, ...rest } = values
  if (!/^\d+(?:,[1-9]\d*)?$/.test(positionals.join()) || !Object.entries(CHOICES).every(isKnown)) {
    console.error(USAGE)
    process.exit(2)
  }
  const options = {
    ...rest,
    mode,
    minify: minify && minify === 'yes',
    cache: cache && path.join(HOSTS, 'compilers/node_modules/.cache/programs'),
  }
  return { seeds: positionals.map(Number), options, list: Number(list) }
}

const numbered = text => text.split('\n').map((line, index) => `${String(index + 1).padStart(4)}  ${line}`)

async function show(seed, options) {
  const { value } = await checkedCases(seed, 1, options).next()
  const { text, variant, stages, code = stages?.at(-1)?.code ?? '', setAside, failure, items, messages } = value
  const differing = (items ?? [])
    .filter(({ count, truth, unknown }) => unknown || count !== truth)
    .map(({ name, count, truth, unknown }) => `${name}: ${unknown ? 'unknown' : count}, truly ${truth}`)
  const findings = [setAside, failure, ...differing, ...(messages ?? [])].filter(Boolean)
  console.log([...numbered(text), '', describeVariant(variant), ...numbered(code), '', ...findings].join('\n'))
}

async function summarise(first, count, options, list) {
  const { rows, faults } = await sweep(first, count, options)
  for (const [kind, found] of Map.groupBy(faults, fault => fault.kind)) {
    console.log(`${kind}: ${found.length} programs`)
    for (const { seed, size, variant, detail } of found.sort((a, b) => a.size - b.size).slice(0, list))
      console.log(`  seed ${seed} (${size} characters), ${variant}: ${detail}`)
  }
  const head = ['', 'Programs', 'Set aside', 'Failed', 'Message', 'Items', 'Unknown', 'Wrong counts']
  const cells = ({ wrongVerdicts, ...sums }) => [...Object.values(sums), Object.values(wrongVerdicts).join(' / ')]
  const order = name => (name.startsWith('total') ? 2 : name.startsWith('plugin') ? 1 : 0) + name
  const names = Object.keys(rows).sort((a, b) => order(a).localeCompare(order(b)))
  console.log(table([[...head, 'Wrong verdicts (s / f / b)'], ...names.map(name => [name, ...cells(rows[name])])]))
  if (faults.some(({ kind }) => kind !== 'unknown' && kind !== 'wrong count')) process.exitCode = 1
}

const { seeds, options, list } = readArguments()
installHost(path.join(HOSTS, 'compilers'))
await (seeds.length === 1 ? show(seeds[0], options) : summarise(...seeds, options, list))
