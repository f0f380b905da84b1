export type { Root } from '../shared/roots.js'
export { type IdprovaOptions, idprova } from './format.js'
