// Drafts of components in JSX, for React, Solid and Vue. See writer.js.
import { Writer } from './writer.js'

export function draftJsx(seed, { framework }) {
  // React Compiler drops a read whose value is not used, but keeps a call.
  const w = new Writer(seed, id => `H(${id})`)
  const unpacks = framework === 'react' && w.below(2) === 0
  const names = ['a', 'b', 'c', 'list'].map(name => (unpacks ? name : `props.${name}`))
  Object.assign(w, { list: names.pop(), values: names })
  const parameter = unpacks ? `{ a, ${w.pick('b', () => w.defaulted('b', w.pick('1', "'x'")))}, c, list }` : 'props'
  const body = w.body(() =>
    [
      w.some(0, 1, () => w.helper()),
      w.statements(2, () => w.pick('null', () => element(w, 1))),
      w.statement(`return (\n${element(w, 3)}\n);`),
    ].join('\n'),
  )
  return `import { Box, use } from '../../${framework === 'vueJsx' ? 'vue-' : ''}parts.js'\nexport default function View(${parameter}) ${body}\n`
}

function element(w, depth) {
  const children = depth > 0 ? w.some(1, 3, () => child(w, depth - 1)) : 'text'
  const attributes = [
    () => `title={${w.expression()}}`,
    () => `id={${w.expression(1)}}`,
    () => `onClick={${w.arrow(0, '', () => w.effect(1))}}`,
  ].filter(() => w.below(4) === 0)
  return w.pick(
    () => `<div ${attributes.map(write => write()).join(w.pick(' ', '\n'))}>${children}</div>`,
    () => `<nav>${children}</nav>`,
    () => `<Box shown={${w.expression(1)}}>${children}</Box>`,
    () => `<>${children}</>`,
  )
}

function child(w, depth) {
  const arm = () => w.pick('null', '<></>', '<hr />', () => element(w, depth))
  return w.pick(
    () => element(w, depth),
    () => `{${w.expression()}}`,
    () => `{${w.choice(1, arm)}}`,
    () => `{${w.choice(0, () => w.pick(arm, () => w.choice(0, arm)))}}`,
    () => `{${w.logical(1, () => element(w, depth))}}`,
    () => `{${w.list}.map(${w.arrow(0, 'row', () => element(w, depth))})}`,
  )
}
