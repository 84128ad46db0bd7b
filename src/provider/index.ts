export type { ScriptCoverageWithOffset } from '../payload.ts'
export { V8CoverageProvider } from './provider.ts'
