export type { Problem as EvidenceProblem } from './keys.js'
export { type AuditLog, type AuditLogOptions, auditLog } from './log/audit-log.js'
export type { AuditErrorCode } from './log/errors.js'
export {
  createInclusionProof,
  type InclusionProof,
  type InclusionVerification,
  verifyInclusionProof,
} from './log/inclusion.js'
export type { AuditEntry, Checkpoint, LoggedSpend } from './log/lines.js'
export type { AuditProblem } from './log/problems.js'
export type { Progress } from './log/read-lines.js'
export { type AuditVerification, type VerifyAuditLogOptions, verifyAuditLog } from './log/verify.js'
export {
  type ReceiptContent,
  type ResultVerification,
  type SignResultOptions,
  signResult,
  type VerifyResultOptions,
  verifyResult,
} from './results.js'
