import { Refusal } from '@trustlatch/core/extend'
import { SetupError } from '@trustlatch/core/internal'

export const EXIT = { yes: 0, no: 1, misuse: 2 } as const

/** Ends a command. The message names the cause and the fix, and holds no secret. */
export class Failure extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly exitCode: number = EXIT.misuse,
  ) {
    super(message)
  }
}

const SYSTEM_ERRORS: Record<string, string> = {
  ENOENT: 'it does not exist',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a file is in the way',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
  ENAMETOOLONG: 'the name is too long',
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code
}

/** Why a system call failed, in words. */
export function reasonOf(error: unknown): string {
  return SYSTEM_ERRORS[errorCode(error) ?? ''] ?? (error instanceof Error ? error.message : String(error))
}

export function toFailure(error: unknown): Failure {
  if (error instanceof Failure) return error
  if (error instanceof SetupError) return new Failure('usage', error.message.replace(/^trustlatch: /, ''))
  if (error instanceof Refusal) return new Failure(error.code, error.detail, EXIT.no)
  const path = (error as NodeJS.ErrnoException | undefined)?.path
  return path
    ? new Failure('file', `Cannot use ${path}: ${reasonOf(error)}.`)
    : new Failure('unexpected', reasonOf(error))
}
