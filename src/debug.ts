import { createDebug } from 'obug'

export const debug: ReturnType<typeof createDebug> = createDebug('vitest:coverage')
