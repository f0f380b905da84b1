import { decodeJws, ROOT_TYPE, typeOf } from '@trustlatch/core/internal'
import type { Recognised } from '@trustlatch/formats/internal'
import type { Context } from '../io/context.js'
import { Failure } from '../io/failure.js'
import { unwrap } from './text.js'
import { readArgument, tidyToken } from './token.js'

export interface Credential {
  /** As it would go in the header, if it is ours. */
  token: string
  /** Set if it is of an outside format. */
  outside: Recognised | undefined
}

export async function readCredential(context: Context, argument: string): Promise<Credential> {
  const text = await readArgument(context, argument)
  const token = tidyToken(text)
  const root = decodeJws(token.split(',', 1)[0] as string)
  if (root && typeOf(root) === ROOT_TYPE) return { token, outside: undefined }
  const { recognise } = await import('@trustlatch/formats/internal')
  // Tidying mends a wrapped token, but would change JSON, PEM and header lines.
  const mended = /^[\w.,~+/=-]+$/.test(token) ? [token] : []
  return { token, outside: await recognise([...new Set([...mended, text, unwrap(text)])]) }
}

export function outsideFormat({ inspection }: Recognised, reason: string): Failure {
  return new Failure('outside_format', `This credential is of the format ${inspection.format}. ${reason}`)
}

/** Reads one of our own tokens. `reason` says why the command takes no other. */
export async function readToken(
  context: Context,
  argument: string,
  reason = "This command takes only trustlatch's own tokens.",
): Promise<string> {
  const { token, outside } = await readCredential(context, argument)
  if (outside) throw outsideFormat(outside, `${reason} trustlatch inspect shows what it says.`)
  return token
}
