export type { Root } from '../common/roots.js'
export { type IdprovaOptions, idprova } from './format.js'
