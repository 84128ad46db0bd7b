import type { Compiler } from '../rules.ts'

export const COMPILERS: Compiler[] = []
