import type { Compiler } from '../rules.ts'
import { lowering } from './lowering.ts'
import { minifier } from './minifiers.ts'
import { reactCompiler } from './react.ts'
import { solid } from './solid.ts'
import { stateMachines } from './state-machines.ts'
import { svelte, svelteModule } from './svelte.ts'
import { serverDirective, vite } from './vite.ts'
import { vue } from './vue.ts'

/** Rewrites are tried in this order. Vite comes late, since it takes off the names of modules. */
export const COMPILERS: Compiler[] = [
  reactCompiler,
  solid,
  vue,
  svelte,
  svelteModule,
  serverDirective,
  vite,
  lowering,
  stateMachines,
  minifier,
]
