export { type AuditLog, type AuditLogOptions, auditLog } from './log/audit-log.js'
export {
  createInclusionProof,
  type InclusionProof,
  type InclusionVerification,
  verifyInclusionProof,
} from './log/inclusion.js'
export type { AuditEntry, Checkpoint } from './log/lines.js'
export type { AuditProblem } from './log/problems.js'
export { type AuditVerification, type VerifyAuditLogOptions, verifyAuditLog } from './log/verify.js'
export {
  type ResultVerification,
  type SignResultOptions,
  signResult,
  type VerifyResultOptions,
  verifyResult,
} from './results.js'
