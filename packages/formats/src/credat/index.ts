export type { Root } from '../common/roots.js'
export { type CredatOptions, credat } from './format.js'
