import { existsSync } from 'node:fs'
import { Refusal } from '@trustlatch/core/extend'
import {
  decodeJws,
  type Grant,
  type Jws,
  MAX_HEADER_LENGTH,
  parseJsonObject,
  readDelegation,
  readGrant,
  splitChain,
  toAlgorithm,
} from '@trustlatch/core/internal'
import type { Context } from '../io/context.js'
import { Failure } from '../io/failure.js'
import { nameOf, readText, squeeze, unwrap } from './text.js'

/** A token and its delegations, root first. Decoded, and not verified. */
export type Chain = [Jws, ...Jws[]]

/** The token's header among a request's others, with the lines that it was wrapped onto. */
const TOKEN_LINE = /^[ \t]*x-agent-trust[ \t]*:(.*(?:\r?\n(?![ \t]*[\w-]+:).+)*)/im

/** The text that an argument stands for: itself, `@file`, or standard input for `-`. */
export async function readArgument(context: Context, argument: string): Promise<string> {
  const file = argument === '-' ? argument : /^@(.+)/s.exec(argument)?.[1]
  if (file === undefined && argument !== '' && existsSync(context.path(argument))) {
    throw new Failure('usage', `${argument} is a file. To read the token from it, write @${argument}`)
  }
  const text = file === undefined ? argument : await readText(context, file)
  if (text.trim() === '') {
    throw new Failure('token_unreadable', `There is no token in ${file ? nameOf(file) : 'the argument'}.`)
  }
  return text
}

/** A token as it goes in the header, from the way that it was saved or pasted. */
export function tidyToken(text: string): string {
  const saved = parseJsonObject(text.trim())?.token
  const value = unwrap(typeof saved === 'string' ? saved : (TOKEN_LINE.exec(text)?.[1] ?? text))
    .replace(/^(x-agent-trust|authorization)\s*:/i, '')
    .trim()
  return squeeze(unwrap(unwrap(value).replace(/^bearer\s/i, '')))
}

/** Why `token` is no compact JWS or chain of them, if it is not. It never repeats the text. */
export function damageOf(token: string): string | undefined {
  if (/^(\{.*"kty"|-----BEGIN)/.test(token)) return 'this is a key or certificate, not a token'
  if (/^[{[]/.test(token)) return 'it is JSON, and no credential of a known format'
  if (token.length > MAX_HEADER_LENGTH) return 'it is longer than 16 KiB'
  if (/…|\.\.\./.test(token)) return 'it was shortened with an ellipsis. Copy all of it'
  const stray = token.search(/[^\w.,-]/)
  if (stray >= 0) return `character ${stray + 1} cannot be part of a token`
  for (const link of token.split(',')) {
    const parts = link.split('.').length
    if (parts > 3) return 'it has too many parts. Give one token, or a chain joined by commas'
    if (parts < 3)
      return 'a token has three parts joined by dots, so this one is cut short or is something else'
    const jws = decodeJws(link)
    if (!jws) return 'a part of it does not decode, so characters were lost or changed'
    if (['ES256', 'EdDSA'].includes(toAlgorithm(jws.header.alg) ?? '') && jws.signature.length !== 64) {
      return 'its signature is cut short, or has text after it'
    }
  }
  return undefined
}

export function decodeChain(token: string): Chain {
  const damage = damageOf(token)
  if (damage) throw new Failure('token_unreadable', `Cannot read the token: ${damage}.`)
  return splitChain(token).map(decodeJws) as Chain
}

/** What each link claims to grant. It refuses claims of the wrong shape, and checks no signature. */
export function grantsOf([root, ...delegations]: Chain): [Grant, ...Grant[]] {
  const grants: [Grant, ...Grant[]] = [readGrant(root.payload)]
  for (const { payload } of delegations) grants.push(readDelegation(payload, grants.at(-1) as Grant))
  return grants
}

/** Like {@link grantsOf}, but gives the refusal. */
export function tryGrantsOf(chain: Chain): [Grant, ...Grant[]] | Refusal {
  try {
    return grantsOf(chain)
  } catch (error) {
    if (error instanceof Refusal) return error
    throw error
  }
}
