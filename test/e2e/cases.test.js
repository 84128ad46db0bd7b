import { cases, describeCases } from '../support/cases.js'

describeCases(
  'vitest5',
  'default',
  cases.filter(spec => !spec.host && !spec.exact),
)
