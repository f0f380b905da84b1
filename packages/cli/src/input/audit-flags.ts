import { existsSync } from 'node:fs'
import type { VerifyAuditLogOptions } from '@trustlatch/audit'
import type { KeyInput } from '@trustlatch/core'
import { parseJsonObject } from '@trustlatch/core/internal'
import type { Command } from 'commander'
import type { Context } from '../io/context.js'
import { Failure } from '../io/failure.js'
import { keyFileOf, parseKeySet } from './key.js'
import { nameOf, readText, unwrap } from './text.js'

const MAX_HEADS_BYTES = 64 * 1024 * 1024
/** An Ed25519 key as other systems publish it: hex, base64, multibase or `did:key`. */
const BARE_KEY = /^([\da-f]{64}|[\w+/-]{43}=?|(did:key:)?z\w{43,47}(#\w+)?)$/i

export interface LogFlags {
  key?: string
  head?: string
  after?: string
}

export function addLogFlags(command: Command): Command {
  return command
    .option('--key <file>', "the signer's public key; a JWK Set if it has changed")
    .option('--head <file>', 'a checkpoint that was kept elsewhere, which the log must reach')
    .option('--after <file>', 'the checkpoint to start after, if older files were archived')
}

/** The public half of each key in the file. A bare key, which may also be the argument itself, stays text. */
export async function readTrustedKeys(context: Context, argument: string): Promise<KeyInput> {
  if (BARE_KEY.test(argument) && !existsSync(context.path(argument))) return argument
  const file = keyFileOf(argument)
  const text = await readText(context, file)
  const bare = [text.trim(), unwrap(text)].find((candidate) => BARE_KEY.test(candidate))
  if (bare) return bare
  const { keys } = await parseKeySet(context, text, nameOf(file))
  return { keys: keys.map(({ publicJwk, kid }) => ({ ...publicJwk, ...(kid && { kid }) })) }
}

/** A checkpoint as JSON, or a file that holds one. Of a file with one a line, as `onCheckpoint` leaves, the last. */
async function readCheckpoint(context: Context, argument: string | undefined): Promise<string | undefined> {
  if (argument === undefined || argument.trimStart().startsWith('{')) return argument
  const text = unwrap(await readText(context, argument.replace(/^@/, ''), MAX_HEADS_BYTES))
  return parseJsonObject(text)
    ? text
    : text.slice(Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1)
}

export async function readLogOptions(
  context: Context,
  flags: LogFlags,
  file: string,
): Promise<VerifyAuditLogOptions> {
  if (flags.key === undefined) {
    throw new Failure('usage', 'Give --key, the public half of the key that signs the checkpoints.')
  }
  return {
    file: context.path(file),
    publicJwk: await readTrustedKeys(context, flags.key),
    head: await readCheckpoint(context, flags.head),
    after: await readCheckpoint(context, flags.after),
  }
}
