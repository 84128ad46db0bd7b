// Runs generated components through real Vitest, and holds truecov's counts against those of the counters in their twins.
import fs from 'node:fs'
import path from 'node:path'
import { code, config, Project } from '../../support/project.js'
import { draftJsx } from './jsx.js'
import { draftSvelte } from './svelte.js'
import { draftVue } from './vue.js'
import { readDraft } from './writer.js'

const vue = { draft: draftVue, extension: 'vue', driver: 'vue', countsAlike: true }
const vueServer = { ...vue, driver: 'vueServer', isServer: true }
const svelte = { draft: draftSvelte, extension: 'svelte', driver: 'svelte' }
const svelteServer = { ...svelte, driver: 'svelteServer', isServer: true }
const jsx = framework => ({ draft: draftJsx, extension: 'jsx', driver: framework, framework })

/**
 * Without `countsAlike`, a counter may change what a compiler caches, so only whether an item ran is compared.
 * With `mayBeUnknown`, an item may show as not run in a file that a message names.
 */
export const BUILDS = {
  vue,
  'vue-inline': vue,
  'vue-server': vueServer,
  'vue-inline-server': vueServer,
  'vue-built': { ...vue, isBundled: true },
  'vue-minified': { ...vue, isBundled: true, countsAlike: false, mayBeUnknown: true },
  svelte,
  'svelte-production': svelte,
  'svelte-preprocessed': svelte,
  'svelte-server': svelteServer,
  'svelte-production-server': svelteServer,
  'svelte-built': { ...svelte, isBundled: true },
  react: { ...jsx('react'), countsAlike: true },
  'react-compiler': jsx('react'),
  solid: jsx('solid'),
  'vue-jsx': jsx('vueJsx'),
}

export const HOSTS = { new: 'vitest5', old: 'components' }

const testFile = (components, output) => `
import fs from 'node:fs'
import { test } from 'vitest'
import * as drivers from './drivers.js'
import { propsFor } from './parts.js'

test('renders each component and its twin', async () => {
  const truth = {}
  let hits
  const hit = id => void (hits[id] = (hits[id] ?? 0) + 1)
  globalThis.H = new Proxy(hit, { get: (_, id) => (/^\\d/.test(String(id)) ? hit(id) : undefined) })
  for (const { name, urls, driver, seed } of ${JSON.stringify(components)}) {
    hits = truth[name] = {}
    for (const url of urls) {
      const module = await import(/* @vite-ignore */ url)
      await drivers[driver](module.default ?? module['C' + seed], propsFor(seed))
    }
  }
  fs.writeFileSync('${output}', JSON.stringify(truth))
}, 3_600_000)
`

export async function writeProject({ host, builds, seeds, exact }) {
  const project = new Project({}, host)
  fs.cpSync(path.join(import.meta.dirname, 'project'), project.root, { recursive: true })
  const components = builds.flatMap(build =>
    seeds.map(seed => {
      const { draft, extension, ...how } = BUILDS[build]
      return { ...how, ...readDraft(draft(seed, how)), build, seed, name: `${build}/C${seed}.${extension}` }
    }),
  )
  for (const { name, plain, counting } of components)
    project.write({ [`src/${name}`]: plain, [`twins/${name}`]: counting })
  const bundles = builds.filter(build => BUILDS[build].isBundled)
  for (const bundle of bundles) {
    const own = components.filter(({ build }) => build === bundle)
    project.write({
      [`${bundle}.js`]: own.map(({ name, seed }) => `export { default as C${seed} } from './src/${name}'\n`).join(''),
    })
  }
  const built = bundles.length > 0 && (await project.node(['build.js', ...bundles]))
  if (built.status) throw new Error(`The build in ${project.root} failed:\n${built.output}`)
  const projects = ['client', 'server'].flatMap(side => {
    const own = components.filter(({ isServer }) => (side === 'server') === Boolean(isServer))
    if (own.length === 0) return []
    const listed = own.map(({ name, build, isBundled, driver, seed }) => {
      return { name, driver, seed, urls: [isBundled ? `/dist/${build}/index.js` : `/src/${name}`, `/twins/${name}`] }
    })
    project.write({ [`${side}.test.js`]: testFile(listed, `${side}.json`).trimStart() })
    const client = { environment: 'happy-dom', server: { deps: { inline: ['solid-js'] } } }
    return {
      plugins: code('plugins()'),
      esbuild: host === HOSTS.old ? { jsx: 'automatic' } : undefined,
      resolve: side === 'client' ? { conditions: ['browser'] } : {},
      test: { name: side, include: [`${side}.test.js`], silent: true, ...(side === 'client' && client) },
    }
  })
  const head = "import { plugins } from './plugins.js'"
  // Left to itself, Vitest 3.2 excludes `dist`.
  const coverage = { exact, exclude: ['twins/**'] }
  project.write({ 'vitest.config.mjs': config({ head, projects, silent: true, coverage }) })
  return { project, components }
}

/** Counts by the names that `readDraft` gives to items. */
function itemsOf({ statementMap, fnMap, branchMap, s, f, b }) {
  const at = ({ start }) => `${start.line}:${start.column}`
  return Object.fromEntries([
    ...Object.keys(s).map(id => [`statement ${at(statementMap[id])}`, [s[id]]]),
    ...Object.keys(f).map(id => [`function ${at(fnMap[id].loc)}`, [f[id]]]),
    ...Object.keys(b).map(id => [`${branchMap[id].type} ${at(branchMap[id].loc)}`, b[id]]),
  ])
}

/** The items of a component that truecov got wrong, or that only one side has. */
export function differences({ items, countsAlike }, record, hits, exact, isExcused = false) {
  const counted = itemsOf(record)
  const told = counts => String(counts?.map(count => (countsAlike ? count : count > 0)))
  return Object.keys({ ...items, ...counted })
    .filter(item => exact || !item.startsWith('default-arg'))
    .map(item => ({ item, got: counted[item], truth: items[item]?.map(id => hits[id] ?? 0) }))
    .filter(({ got, truth }) => told(got) !== told(truth))
    .filter(({ got, truth }) => !isExcused || !got || !truth || got.some((count, arm) => count > 0 && truth[arm] === 0))
    .map(({ item, got, truth }) => `${item} is ${got}, not ${truth}`)
}

export async function sweep(options) {
  const { project, components } = await writeProject(options)
  const { status, output } = await project.run([], { timeout: 3_600_000 })
  if (status !== 0) throw new Error(`The run in ${project.root} failed:\n${output}`)
  const truth = Object.assign(
    {},
    ...['client.json', 'server.json'].filter(name => project.has(name)).map(name => JSON.parse(project.read(name))),
  )
  const report = JSON.parse(project.read('coverage/coverage-final.json'))
  const said = output.match(/truecov:.*/g) ?? []
  const excuses = components.filter(({ mayBeUnknown }) => mayBeUnknown).map(({ name }) => `truecov: src/${name}:`)
  const results = components.map(component => ({
    build: component.build,
    name: component.name,
    items: Object.values(component.items).flat().length,
    wrong: differences(
      component,
      report[project.path(`src/${component.name}`)],
      truth[component.name],
      options.exact,
      component.mayBeUnknown && said.some(each => each.includes(component.name)),
    ),
  }))
  return { root: project.root, results, messages: said.filter(each => !excuses.some(start => each.startsWith(start))) }
}
