export type { Check, CheckContext, CheckRefusal, Finish, ReserveOptions } from './check.js'
export type { Decision } from './decision.js'
export type { GuardOptions } from './guard-options.js'
export type { FreezeTarget } from './limits/freezes.js'
export type { ApprovalOptions, PendingApproval } from './operator/approvals.js'
export type { Freeze, LegacyFreeze } from './operator/freeze-list.js'
export type { FreezeOptions, FreezeRecord } from './operator/freezes.js'
export type { PageOptions } from './operator/lists.js'
export type { Usage } from './operator/usage.js'
export type { CacheOptions, IssuerOptions, KeyInput, MappedClaims, VerifierOptions } from './options.js'
export type { Problem, RefusalCode } from './refusal.js'
export type { Rule } from './rule.js'
export { type MemoryStoreOptions, memoryStore } from './store/memory-store.js'
export type { ScanPage, Store, StoreItem, StoreRecord, WriteOptions } from './store/types.js'
export type {
  Agent,
  AgentRequest,
  Amount,
  Async,
  Client,
  Format,
  Jwk,
  Limits,
  Locals,
  Logger,
  Mode,
  Owner,
  Person,
  Policy,
  ResponseSummary,
  RuleLimits,
  SpendRecord,
  TrustLevel,
} from './types.js'
export type { Allowed, Refused, Trust, Verdict } from './verdict.js'
export { createVerifier, type Verifier } from './verifier.js'
