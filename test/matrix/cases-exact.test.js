import { cases, describeCases } from '../support/cases.js'

describeCases(
  'vitest5',
  'exact',
  cases.filter(spec => !spec.host && !spec.once),
)
