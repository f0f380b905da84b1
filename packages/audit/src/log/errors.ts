/** The `code` of an error that an audit log throws, or passes to `onError`. */
export type AuditErrorCode =
  | 'audit_locked'
  | 'audit_damaged'
  | 'audit_overflow'
  | 'audit_write_failed'
  | 'audit_checkpoint_failed'
  | 'audit_closed'

export class AuditError extends Error {
  override readonly name = 'AuditError'

  constructor(
    readonly code: AuditErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(`trustlatch: ${message}`, options)
  }
}

/** The `code` of a failed system call. */
export const errno = (error: unknown): unknown => (error as { code?: unknown } | undefined)?.code
