export type { GuardOptions } from './guard-options.js'
export type { CacheOptions, IssuerOptions, KeyInput, MappedClaims, VerifierOptions } from './options.js'
export type { Problem, RefusalCode } from './refusal.js'
export { type MemoryStoreOptions, memoryStore } from './store/memory-store.js'
export type { ScanPage, StoreRecord, WriteOptions } from './store/types.js'
export type {
  Agent,
  AgentRequest,
  Amount,
  Check,
  CheckContext,
  Decision,
  Finish,
  Format,
  Jwk,
  Limits,
  Locals,
  Owner,
  Person,
  Policy,
  Rule,
  Store,
  StoreItem,
  TrustLevel,
} from './types.js'
export { createVerifier, type Verdict, type Verifier } from './verifier.js'
