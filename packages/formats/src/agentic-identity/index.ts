export type { Root } from '../common/roots.js'
export { type AgenticIdentityOptions, agenticIdentity } from './format.js'
export type { Revocation } from './revocations.js'
