export type { IsRevoked } from '../common/delegation-claims.js'
export type { Root } from '../common/roots.js'
export { type IdprovaOptions, idprova } from './format.js'
