// Says what it means for the report that a file changed while the tests ran.
import type { Notices } from './notices.ts'
import type { Source } from './sources.ts'

/** `hasRun` is for the text that the file has now. */
export function explainEdit({ path, stats }: Source, hasRun: boolean, runStartedAt: number, notices: Notices): void {
  const what = `${notices.name(path)} changed while the tests ran, so the counts for its old text are left out.`
  // A file that did not exist before the run, or that was loaded again with its new text, is a test's own work.
  if (hasRun || stats.birthtimeMs > runStartedAt)
    notices.warning(what, 'If a test writes it, add it to coverage.exclude.')
  else notices.gap(what, 'Run the tests again. If a test writes it, add it to coverage.exclude.')
}
