// Prints the programs that are counted otherwise than by Istanbul, and exits 1 if there are any.
// Usage: node test/support/agree.js FIRST_SEED COUNT [exact]
//        node test/support/agree.js constructs with-using|without-using [exact]
import { differences } from './compare.js'
import { constructs } from './constructs.js'
import { generate } from './programs.js'

const BATCH = 100
const [first, second, mode] = process.argv.slice(2)
const exact = mode === 'exact'

const written = first === 'constructs' ? constructs({ using: second === 'with-using' }) : undefined
const count = written?.length ?? Number(second)
const generated = seed => ({ name: `seed ${seed}`, text: generate(seed, { limits: exact }) })

let wrong = 0
for (let done = 0; done < count; done += BATCH) {
  const programs = Array.from(
    { length: Math.min(BATCH, count - done) },
    (_, index) => written?.[done + index] ?? generated(Number(first) + done + index),
  )
  const texts = programs.map(({ text }) => text)
  for (const [index, found] of (await differences(texts, { exact })).entries()) {
    if (found.length === 0) continue
    console.log(`${programs[index].name}: ${found.join('; ')}`)
    wrong++
  }
}
console.log(`${wrong} of ${count} programs differ`)
process.exitCode = wrong > 0 ? 1 : 0
