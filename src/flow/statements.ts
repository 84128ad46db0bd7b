// Carries counters through statements. See flow.ts.
import type { IfStatement, Node, Program, SwitchStatement, TryStatement } from 'oxc-parser'
import { hasContinuationCounter, runsInPlace } from '../syntax/ast.ts'
import { withinStack } from '../syntax/parse.ts'
import { isFalsy, isNullish, repeatsInJumpTable } from './constants.ts'
import { type Counter, NEVER } from './counters.ts'
import { ExpressionFlow } from './expressions.ts'
import type { Flow } from './flow.ts'

export function flowOf(text: string, program: Program): Flow {
  return withinStack(() => new StatementFlow(text).script(program, text.length))
}

/** A statement that `break` or `continue` can name, with how often each did. */
interface Target {
  labels: string[]
  kind: 'loop' | 'switch' | 'label'
  breaks: Counter
  continues: Counter
}

class StatementFlow extends ExpressionFlow {
  #targets: Target[] = []
  #labels: string[] = []
  #emptyBreaks = new Set<Node>()

  script(program: Program, length: number): Flow {
    this.within({ kind: 'script', start: 0, end: length, headEnd: 0 }, calls => {
      this.flow.mark(0, calls)
      this.statements(program.body, calls)
    })
    return this.flow.seal()
  }

  protected statements(list: Node[], entry: Counter): Counter {
    const last = list.findLastIndex(runsInPlace)
    let current = entry
    for (let index = 0; index < list.length; index++) {
      const node = list[index]
      const counted =
        index < last && !this.losesContinuations && hasContinuationCounter(node)
          ? this.counted(continuationOf(node), current)
          : undefined
      const derived = this.#statement(node, current, counted)
      current = derived === NEVER ? NEVER : (counted ?? derived)
    }
    return current
  }

  /** Returns how often the statement ran to its end, as its parts imply. `after` is V8's own count of that, if any. */
  #statement(node: Node, entry: Counter, after?: Counter): Counter {
    const { flow } = this
    const { plus, minus } = this.#arithmetic
    flow.mark(node.start, entry)
    if (node.type === 'ForStatement' || node.type === 'ForInStatement' || hasContinuationCounter(node))
      this.frame.claimed.add(continuationOf(node))
    switch (node.type) {
      case 'BlockStatement':
        return this.statements(node.body, entry)
      case 'IfStatement':
        return this.#if(node, entry, after)
      case 'SwitchStatement':
        return this.#switch(node, entry)
      case 'TryStatement':
        return this.#try(node, entry)
      case 'ReturnStatement':
      case 'ThrowStatement':
        this.frame.claimed.add(node.end)
        if (node.argument) this.expression(node.argument, entry)
        return NEVER
      case 'BreakStatement':
      case 'ContinueStatement': {
        const isBreak = node.type === 'BreakStatement'
        const target = this.#targets.findLast(({ labels, kind }) =>
          node.label ? labels.includes(node.label.name) : kind === 'loop' || (isBreak && kind === 'switch'),
        )
        if (target && isBreak) target.breaks = plus(target.breaks, entry)
        else if (target) target.continues = plus(target.continues, entry)
        return NEVER
      }
      case 'LabeledStatement': {
        this.#labels.push(node.label.name)
        for (const each of breaksInPlace(node.body, node.label.name)) this.#emptyBreaks.add(each)
        if (/^(?:Labeled|While|DoWhile|For)/.test(node.body.type)) return this.#statement(node.body, entry)
        const target = this.#open('label')
        return this.#close(target, this.#statement(node.body, entry))
      }
      case 'WhileStatement':
      case 'ForStatement': {
        const target = this.#open('loop')
        const init = node.type === 'ForStatement' && node.init
        const first = init ? this.#declarationOr(init, entry) : entry
        const rounds = node.test && isFalsy(node.test) ? NEVER : this.counted(node.body.start, first)
        let again = plus(this.#statement(node.body, rounds), target.continues)
        if (node.type === 'ForStatement' && node.update) again = this.region(node.update, again)
        return this.#close(target, node.test ? minus(this.region(node.test, plus(first, again)), rounds) : NEVER)
      }
      case 'DoWhileStatement': {
        const target = this.#open('loop')
        const rounds = this.counted(node.body.start, entry)
        const tested = this.region(node.test, plus(this.#statement(node.body, rounds), target.continues))
        return this.#close(target, tested === NEVER ? NEVER : minus(tested, minus(rounds, entry)))
      }
      case 'ForInStatement':
      case 'ForOfStatement': {
        const target = this.#open('loop')
        const first = this.region(node.right, entry)
        const rounds = isNullish(node.right) ? NEVER : this.counted(node.body.start, first)
        this.#declarationOr(node.left, rounds)
        const again = plus(this.#statement(node.body, rounds), target.continues)
        return this.#close(target, minus(plus(first, again), rounds))
      }
      case 'WithStatement':
        return this.#statement(node.body, this.expression(node.object, entry))
      case 'FunctionDeclaration':
        this.function(node, node.start, entry).isTopLevelDeclaration = this.frame.owner === 0
        return entry
      case 'ExportNamedDeclaration':
      case 'ExportDefaultDeclaration':
        return node.declaration ? this.#statement(node.declaration, entry) : entry
      case 'ImportDeclaration':
        return entry
      default:
        return this.#declarationOr(node, entry)
    }
  }

  #arithmetic = {
    plus: (a: Counter, b: Counter): Counter => this.flow.counters.plus(a, b),
    minus: (a: Counter, b: Counter): Counter => this.flow.counters.minus(a, b),
  }

  #declarationOr(node: Node, entry: Counter): Counter {
    if (node.type !== 'VariableDeclaration') return this.expression(node, entry)
    for (const { id, init } of node.declarations) {
      entry = this.expression(id, init ? this.region(init, entry) : entry)
    }
    return entry
  }

  #open(kind: Target['kind']): Target {
    const target = { labels: this.#labels, kind, breaks: NEVER, continues: NEVER }
    this.#labels = []
    this.#targets.push(target)
    return target
  }

  #close(target: Target, exit: Counter): Counter {
    this.#targets.pop()
    return this.flow.counters.plus(exit, target.breaks)
  }

  #if(first: IfStatement, entry: Counter, after?: Counter): Counter {
    const exits: Counter[] = []
    let node: Node | null = first
    for (; node?.type === 'IfStatement'; node = node.alternate) {
      if (node !== first) this.flow.mark(node.start, entry)
      const { left, skipped } = this.#upToElse(node, entry, node === first ? after : undefined)
      exits.push(left)
      entry = skipped
    }
    const last = node ? this.#statement(node, entry) : entry
    return exits.reduceRight((exit, left) => this.flow.counters.plus(left, exit), last)
  }

  /** Returns how often the first arm ran to its end, and how often it was skipped. */
  #upToElse(node: IfStatement, entry: Counter, after?: Counter): { left: Counter; skipped: Counter } {
    const { counters } = this.flow
    const { consequent, alternate } = node
    const tested = this.expression(node.test, entry)
    const taken = this.counted(consequent.start, tested)
    const left = this.#statement(consequent, taken)
    let skipped: Counter
    // V8 never counts `else ;`.
    if (alternate && alternate.type !== 'EmptyStatement' && !this.#emptyBreaks.has(alternate))
      skipped = this.counted(alternate.start, tested)
    // When the first arm always jumps away, what goes on is the `else`. Unlike a difference, that sees a test throw.
    else
      skipped =
        left === NEVER && alternate?.type !== 'BreakStatement' && after !== undefined
          ? after
          : counters.minus(tested, taken)
    this.flow.decide(consequent, skipped)
    return { left, skipped }
  }

  #switch(node: SwitchStatement, entry: Counter): Counter {
    const { plus, minus } = this.#arithmetic
    const target = this.#open('switch')
    const begun = this.expression(node.discriminant, entry)
    let unmatched = begun
    let fallen = NEVER
    const uncounted = repeatsInJumpTable(node)
    for (const clause of node.cases) {
      const entered = uncounted.has(clause) ? fallen : this.counted(clause.start, begun)
      this.flow.mark(clause.start, entered)
      if (clause.test) unmatched = minus(this.region(clause.test, unmatched), minus(entered, fallen))
      fallen = this.statements(clause.consequent, entered)
    }
    return this.#close(target, node.cases.some(clause => !clause.test) ? fallen : plus(fallen, unmatched))
  }

  #try(node: TryStatement, entry: Counter): Counter {
    const { block, handler, finalizer } = node
    let exit = this.#statement(block, entry)
    if (handler) {
      const caught = this.counted(handler.body.start, entry)
      this.flow.mark(handler.start, caught)
      if (handler.param) this.expression(handler.param, caught)
      exit = this.flow.counters.plus(exit, this.#statement(handler.body, caught))
    }
    if (!finalizer) return exit
    return this.#statement(finalizer, this.counted(finalizer.start, entry)) === NEVER ? NEVER : exit
  }
}

/** V8 reads a `break` as an empty statement if only `if`s and labels lie between it and its label. */
function breaksInPlace(body: Node, label: string): Node[] {
  const reached: (Node | null)[] = [body]
  for (const node of reached) {
    if (node?.type === 'LabeledStatement') reached.push(node.body)
    else if (node?.type === 'IfStatement') reached.push(node.consequent, node.alternate)
  }
  return reached.filter((node): node is Node => node?.type === 'BreakStatement' && node.label?.name === label)
}

/** Where V8 puts the counter for what follows a statement. */
function continuationOf(node: Node): number {
  if (node.type === 'LabeledStatement') return continuationOf(node.body)
  return node.type === 'DoWhileStatement' ? node.body.end : node.end
}
