// Writes seeded JavaScript for components. One draft gives two texts: the plain one, which truecov counts, and one with
// counters in it, which counts itself. In a draft, ⟪text⟫ is only in the second, and ⟦type ids⟧ says that an item begins.

/** The two texts of a draft, and the counters of each item by its type and position in the plain text. */
export function readDraft(draft) {
  const items = {}
  let plain = ''
  for (const [piece, mark] of draft.replace(/⟪.*?⟫/gs, '').matchAll(/⟦(.*?)⟧|[^⟦]+/gs)) {
    if (mark === undefined) plain += piece
    else {
      const [type, ...ids] = mark.split(' ')
      const lines = plain.split('\n')
      items[`${type} ${lines.length}:${lines.at(-1).length}`] = ids.map(Number)
    }
  }
  return { plain, counting: draft.replace(/⟦.*?⟧|[⟪⟫]/g, ''), items }
}

export class Writer {
  #state
  #counters = 0
  #names = 0
  /** What expressions may read. There are few, so that many expressions are spelt alike. */
  values = []
  /** What statements may assign to. */
  targets = []
  functions = ['use']
  list = '[1, 2]'

  /** `hit` gives the expression that raises a counter. */
  constructor(seed, hit) {
    this.#state = Math.imul(seed, 0x9e3779b1) ^ 0x85ebca6b
    this.hit = hit
  }

  below(limit) {
    this.#state = (this.#state + 0x6d2b79f5) | 0
    let mixed = Math.imul(this.#state ^ (this.#state >>> 16), 0x21f0aaad)
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97)
    return ((mixed ^ (mixed >>> 15)) >>> 0) % limit
  }

  pick(...choices) {
    const choice = choices[this.below(choices.length)]
    return typeof choice === 'function' ? choice() : choice
  }

  some(least, most, write, separator = '\n') {
    return Array.from({ length: least + this.below(most - least + 1) }, write).join(separator)
  }

  name(stem) {
    return stem + this.#names++
  }

  counter() {
    return this.#counters++
  }

  /** Writes with one more value in scope. */
  knowing(name, write) {
    this.values.push(name)
    const text = write()
    this.values.pop()
    return text
  }

  counted(id, expression) {
    return `⟪(${this.hit(id)}, ⟫${expression}⟪)⟫`
  }

  value() {
    return this.pick(...this.values)
  }

  /** An expression that needs no parentheses as an operand, and is not a logical one. */
  operand(depth) {
    if (depth <= 0) return this.value()
    return this.pick(
      () => this.value(),
      () => this.value(),
      () => `!${this.value()}`,
      () => `${this.value()} ${this.pick('>', '===', '!==')} 1`,
      () => `${this.value()}?.toFixed?.name`,
      () => `${this.pick(...this.functions)}(${this.expression(depth - 1)})`,
      () => `${this.list}.${this.pick('some', 'find')}(${this.arrow(depth - 1, 'item')})`,
      () => `(${this.choice(depth - 1, isFirst => (isFirst ? this.value() : this.arm(depth - 1)))})`,
    )
  }

  expression(depth = 2) {
    if (depth <= 0) return this.value()
    return this.pick(
      () => this.operand(depth),
      () => this.choice(depth - 1),
      () => this.logical(depth - 1),
    )
  }

  /** The two arms have other literals, since Svelte folds a choice that can have only one value. */
  arm(depth, isFirst) {
    return this.pick(...(isFirst ? ["'x'", '1'] : ["'y'", '2']), () => this.expression(depth))
  }

  choice(depth, arm = isFirst => this.arm(depth, isFirst)) {
    const [yes, no] = [this.counter(), this.counter()]
    const test = this.below(4) ? this.operand(depth) : this.logical(depth - 1, () => this.value())
    return `⟦cond-expr ${yes} ${no}⟧${test} ? ${this.counted(yes, arm(true))} : ${this.counted(no, arm(false))}`
  }

  logical(depth, last = () => this.pick("'x'", () => this.operand(depth))) {
    const operator = this.pick(' && ', ' || ', ' ?? ')
    // Compilers know that a comparison is never null, and drop what follows it.
    const operand = () => (operator === ' ?? ' ? this.value() : this.operand(depth))
    const operands = [operand(), ...(this.below(4) ? [] : [operand()]), last()]
    const ids = operands.map(() => this.counter())
    return `⟦binary-expr ${ids.join(' ')}⟧${operands.map((each, at) => this.counted(ids[at], each)).join(operator)}`
  }

  arrow(depth, parameter = '', body = () => this.expression(depth)) {
    const id = this.counter()
    const text = parameter ? this.knowing(parameter, body) : body()
    // An item begins inside its parentheses.
    const inner = /^\([^]*\)$/.test(text.replace(/⟪.*?⟫|⟦.*?⟧/gs, '')) ? `use(${text})` : text
    return `(${parameter}) => ⟦function ${id}⟧⟦statement ${id}⟧${this.counted(id, inner)}`
  }

  /** `name = value`, for a pattern. */
  defaulted(name, value = this.pick('1', "'x'", 'undefined', '[]', 'use(2)', () => this.arrow(0, '', () => '1'))) {
    const id = this.counter()
    return `⟦default-arg ${id}⟧${name} = ${this.counted(id, value)}`
  }

  effect(depth) {
    if (this.targets.length === 0 || this.below(3) === 0) return `use(${this.expression(depth)})`
    const target = this.pick(...this.targets)
    return this.pick(`${target}++`, `${target} += 1`, `${target} ||= 1`, () => `${target} = ${this.expression(depth)}`)
  }

  statement(text) {
    const id = this.counter()
    return `⟪${this.hit(id)}; ⟫⟦statement ${id}⟧${text}`
  }

  declaration(head, value) {
    const id = this.counter()
    return `⟪${this.hit(id)}; ⟫${head} = ⟦statement ${id}⟧${value.replace(/^(?:⟦[^⟧]*⟧|⟪[^⟫]*⟫)*\(.*/s, 'use($&)')};`
  }

  /** `result` writes what is returned. Without it nothing is. */
  statements(depth, result) {
    const block = () => `{\n${this.statements(depth - 1, result)}\n}`
    const simple = () => this.statement(`${this.effect(1)};`)
    const jump = () => (result ? `⟪{⟫${this.statement(`return ${result()};`)}⟪}⟫` : block())
    const compound = [
      () => this.#if(block(), this.below(2) ? block() : undefined),
      () => this.#if(jump()),
      () => this.statement(`for (const each of ${this.list}) ${this.knowing('each', block)}`),
      () => {
        const name = this.name('local')
        return `${this.declaration(`const ${name}`, this.expression(2))}\n${this.statement(`use(${name});`)}`
      },
    ]
    return this.some(1, 2, () => (depth > 0 ? this.pick(simple, ...compound) : simple()))
  }

  #if(first, second) {
    const [yes, no] = [this.counter(), this.counter()]
    const arm = (id, text) => `⟪{ ${this.hit(id)}; ⟫${text}⟪ }⟫`
    const otherwise = second ? ` else ${arm(no, second)}` : `⟪ else { ${this.hit(no)} }⟫`
    return this.statement(`⟦if ${yes} ${no}⟧if (${this.expression(this.below(2))}) ${arm(yes, first)}${otherwise}`)
  }

  body(write) {
    const id = this.counter()
    return `⟦function ${id}⟧{⟪${this.hit(id)};⟫\n${write()}\n}`
  }

  /** A function that changes nothing, which later expressions may call. */
  helper(type = '') {
    const [name, targets] = [this.name('helper'), this.targets]
    this.targets = []
    const result = () => this.expression(1)
    const body = this.knowing('given', () =>
      this.body(() => `${this.statements(2, result)}\n${this.statement(`return ${result()};`)}`),
    )
    this.targets = targets
    this.functions.push(name)
    return `function ${name}(given${type}) ${body}`
  }

  /** The condition of a template's `if`: the marks for its start, and its text. */
  condition() {
    const [whole, yes, no] = [this.counter(), this.counter(), this.counter()]
    // A minifier drops a condition that always holds, such as `a ? 1 : 2`.
    const test = this.pick(
      () => this.value(),
      () => this.operand(1),
      () => this.logical(1, () => this.value()),
      () => this.choice(0, () => this.value()),
    )
    return {
      marks: `⟦statement ${whole}⟧⟦if ${yes} ${no}⟧`,
      test: `⟪(${this.hit(whole)}, ⟫${test}⟪) ? (${this.hit(yes)}, true) : (${this.hit(no)}, false)⟫`,
    }
  }
}
