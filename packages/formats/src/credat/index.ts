export type { Root } from '../shared/roots.js'
export { type CredatOptions, credat } from './format.js'
