export { providerModule as default } from '../module.ts'
