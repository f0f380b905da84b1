export type { Root } from '../shared/roots.js'
export { type AaeOptions, aae } from './format.js'
