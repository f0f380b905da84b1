import { Refusal } from '../refusal.js'
import type { Logger } from '../types.js'

/** Writes one line to the verifier's logger, if it has one. */
export type Log = (level: keyof Logger, message: string, fields: object) => void

export function createLog(logger: Logger | undefined): Log {
  return (level, message, fields) => {
    try {
      logger?.[level](fields, message)
    } catch {
      // A broken logger has nowhere to report to, and must not decide a request.
    }
  }
}

/** One line about a thrown value, less anything that looks like a token, a key or a URL's password. */
export function describeError(error: unknown): string {
  if (error instanceof Refusal) return error.detail
  if (!(error instanceof Error)) return `a thrown ${typeof error}`
  const cause = error.cause instanceof Error ? ` (${error.cause.message})` : ''
  return `${error.name}: ${error.message}${cause}`
    .slice(0, 400)
    .replace(/\/\/[^\s/]*@/g, '//')
    .replace(/eyJ[\w.~-]*|[\w+/=-]{32,}/g, '[redacted]')
}
