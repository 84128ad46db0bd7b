export { providerModule as default } from './module.ts'
export type { ScriptCoverageWithOffset } from './payload.ts'
export type { TruecovOptions } from './provider/options/index.ts'
