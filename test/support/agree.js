// Prints the seeds whose program is counted otherwise than by Istanbul, and exits 1 if there are any.
// Usage: node test/support/agree.js FIRST_SEED COUNT [exact]
import { differences } from './compare.js'
import { generate } from './programs.js'

const BATCH = 100
const [first, count] = process.argv.slice(2, 4).map(Number)
const exact = process.argv[4] === 'exact'

let wrong = 0
for (let seed = first; seed < first + count; seed += BATCH) {
  const length = Math.min(BATCH, first + count - seed)
  const programs = Array.from({ length }, (_, index) => generate(seed + index, { limits: exact }))
  for (const [index, found] of (await differences(programs, { exact })).entries()) {
    if (found.length === 0) continue
    console.log(`seed ${seed + index}: ${found.join('; ')}`)
    wrong++
  }
}
console.log(`${wrong} of ${count} programs differ`)
process.exitCode = wrong > 0 ? 1 : 0
