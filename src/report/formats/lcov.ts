import { HtmlReport, type PageExtras } from '../html/report.ts'
import type { Context, Options, Reporter } from '../istanbul.ts'
import { LcovOnlyReport } from './lcovonly.ts'

export class LcovReport implements Reporter {
  readonly #parts: Reporter[]

  constructor(options: Options, extras: PageExtras) {
    this.#parts = [new LcovOnlyReport(options), new HtmlReport({ subdir: 'lcov-report', theme: options.theme }, extras)]
  }

  execute(context: Context): void {
    for (const part of this.#parts) part.execute(context)
  }
}
