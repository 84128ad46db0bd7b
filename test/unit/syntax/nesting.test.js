// Whatever the guard lets through without a trial must fit the stack that it promises. TRUECOV_SEEDS makes a longer sweep.
import { spawnSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { estimate } from '../../../src/syntax/nesting.ts'
import { seeded } from '../../support/programs.js'

const SEEDS = Number(process.env.TRUECOV_SEEDS ?? 60)
const DEEPEST = 2 ** 14

// Each is what comes before and after the next level. `#` stands for a literal or a comment that may mislead a scan.
const EXPRESSIONS = `(…) [#,…] f(#,…) {a:…} \`\${…}\` \`)\${#}]\${…}\` #+… #\\n+… a**… a=… a=>… a=>\\n… async\\ta=>… a?#:… a?…:b !… -\\t…
  typeof\\t… void\\n… new\\t… await\\t… a||… a\\nin\\n… [...…] ….b …() …[#] …\`\` …?.b (…)/2/1 function(a=…){} class\\textends\\t…{}
  class{a=…} ()=>{#;return\\t…} (a,b)=>… a?(b,c):… {[…]:#} function(){}+…`
const STATEMENTS = `{…} {#;…} if(#)… if(a)\\n… if(a)b,c;else\\t… if(a){}else\\n… if(a)b\\nelse\\t… while(a)\\n… for(;;)… do\\t…while(a); a:… a:\\n…
  with(a)… try{…}catch{} switch(a){case\\t#:…} function\\tf(){…} if(a)try{}catch{}else\\t… if(a)do;while(b);else\\t… if(a)/[)}]/;else{…}`
const TYPES = `A<…> A<#,…> A<\\n…> […] {a:…} {a:#;b:…} ()=>… (a,b)=>… keyof\\t… keyof\\n… …[] (…) A\\textends\\tB?C:… A\\textends\\tB<C,D>?\\nE:\\n… A|(…) \`\${…}\``
const ELEMENTS = `<a>…</a> <>…</> <a>it's,…</a> <a>:);…</a> <a>//…</a> <a>\`…</a> <a>\\nword\\n…</a> <a\\tb="/>">…</a> <a>{…}</a> <a\\tb={…}/> <a><b/>…</a>`
const LITERALS = ['1', '")"', "']'", '"\\\\"}"', '`)]}`', '/*)]};*/1', '1//)]};\n', '";"', '","']

const stepsOf = list => list.split(/\s+/).map(step => step.replaceAll('\\n', '\n').replaceAll('\\t', ' ').split('…'))
const KINDS = [
  {
    steps: stepsOf(EXPRESSIONS),
    around: ['x = ', 'a', ''],
    langs: ['js', 'jsx', 'ts', 'tsx'],
    literals: [...LITERALS, '/[)\\]}]/'],
  },
  { steps: stepsOf(STATEMENTS), around: ['', 'a;', ''], langs: ['js', 'ts'], literals: LITERALS },
  { steps: stepsOf(TYPES), around: ['type T = ', 'A', ''], langs: ['ts', 'tsx'], literals: LITERALS },
  { steps: stepsOf(ELEMENTS), around: ['x = ', '<b/>', ''], langs: ['jsx', 'tsx'], literals: LITERALS },
]

/** The deepest text that repeats these steps and needs no trial. */
function deepestUntried({ around, langs, literals }, steps, pick) {
  const [lang, literal] = [pick(langs), pick(literals)]
  const [open, close] = [steps.map(([each]) => each), steps.map(([, each]) => each).reverse()].map(parts =>
    parts.join('').replaceAll('#', () => literal),
  )
  const textOf = depth => around[0] + open.repeat(depth) + around[1] + close.repeat(depth)
  let depth = 1
  const fits = more => more <= DEEPEST && !estimate(textOf(more), lang.endsWith('x')).mayBeTooDeep
  while (fits(depth * 2)) depth *= 2
  for (const part of [2, 4, 8]) if (fits(Math.floor(depth * (1 + 1 / part)))) depth = Math.floor(depth * (1 + 1 / part))
  return { name: `${lang} ${JSON.stringify(`${open}…${close}`)} × ${depth}`, text: textOf(depth), lang }
}

const PARSE_EACH = `
  const parse = \`import(${JSON.stringify(import.meta.resolve('oxc-parser'))}).then(({ parseSync }) => {
    for (const { name, text, lang } of require('node:worker_threads').workerData) {
      require('node:fs').writeSync(1, name + '\\\\n')
      parseSync('', text, { lang, sourceType: 'commonjs', preserveParens: false })
    }
  })\`
  const workerData = JSON.parse(require('node:fs').readFileSync(0, 'utf8'))
  new (require('node:worker_threads').Worker)(parse, { eval: true, workerData, resourceLimits: { stackSizeMb: 3 } })
`

test('no text that the guard lets through overflows the stack', () => {
  const random = seeded(1)
  const pick = options => options[Math.floor(random() * options.length)]
  const programs = KINDS.flatMap(kind => kind.steps.map(step => deepestUntried(kind, [step], pick)))
  for (let seed = 0; seed < SEEDS; seed++) {
    const kind = pick(KINDS)
    programs.push(
      deepestUntried(
        kind,
        Array.from({ length: pick([1, 2, 3]) }, () => pick(kind.steps)),
        pick,
      ),
    )
  }
  const { status, stdout } = spawnSync(process.execPath, ['-e', PARSE_EACH], {
    input: JSON.stringify(programs),
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  })
  expect({ status, last: stdout.trimEnd().split('\n').at(-1) }).toEqual({ status: 0, last: programs.at(-1).name })
})

test('any soup of tokens, closed or not, is scanned to its end', () => {
  const random = seeded(2)
  const tokens = [...'()[]{}<>`\'"/\\$*;,?\n a', '${', '/*', '*/', '//', '</', '/>', 'if', 'else', '\u2028', '\ud800']
  for (let round = 0; round < 1000; round++) {
    const text = Array.from({ length: 30 }, () => tokens[Math.floor(random() * tokens.length)]).join('')
    expect(estimate(text, round % 2 === 0).mayBeTooDeep, text).toBe(false)
  }
})

test.each([
  ['sibling elements', `x = <svg>${'<circle cx="1" r={2} />\n<g>a</g>'.repeat(2000)}</svg>`],
  ['statements with no semicolons', 'const a = b(c) + 1\nif (a) d = a ? 1 : 2\n'.repeat(2000)],
  ['methods', `class A {${'async m(a) { return a }\n'.repeat(2000)}}`],
  ['a table', `x = [${'{ a: -1, b: "(" },'.repeat(5000)}]`],
  ['a literal of 20 MB', `x = "${'ab\\n'.repeat(5e6)}"`],
])('%s need no trial', (_, text) => {
  expect(estimate(text, true).mayBeTooDeep).toBe(false)
})
