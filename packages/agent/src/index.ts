export { generateKey } from '@trustlatch/core/internal'
export { AgentIdentity, type AgentIdentityOptions, type SignOptions } from './agent-identity.js'
export type { DelegateOptions } from './delegate.js'
