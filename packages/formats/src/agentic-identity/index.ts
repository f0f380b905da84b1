export type { Root } from '../common/roots.js'
export { type AgenticIdentityOptions, agenticIdentity } from './format.js'
export type { Revocation, RevocationRecord } from './revocations.js'
