// What the command line builds on. It is no public API: any release may change it.
export {
  checkEvidence,
  type EvidenceOptions,
  type EvidenceVerification,
  MAX_EVIDENCE_BYTES,
} from './evidence/check-evidence.js'
export type { Progress } from './log/read-lines.js'
export { isAuditLog } from './log/recognise.js'
export { verifyAuditLog } from './log/verify.js'
export { exportAuditCsv } from './report/csv.js'
export { createAuditReport } from './report/report.js'
export { printable } from './report/text.js'
