import { createReadStream } from 'node:fs'
import type { Context } from '../io/context.js'
import { Failure, reasonOf } from '../io/failure.js'

const MEBIBYTE = 1024 * 1024

export const nameOf = (file: string): string => (file === '-' ? 'standard input' : file)

/** The bytes of a file, or of standard input for `-`. */
export async function readBytes(context: Context, file: string, limit = MEBIBYTE): Promise<Buffer> {
  const chunks: Buffer[] = []
  let size = 0
  const stream = file === '-' ? context.takeStdin() : createReadStream(context.path(file))
  try {
    for await (const chunk of stream) {
      chunks.push(Buffer.from(chunk))
      size += chunk.length
      if (size > limit) throw new Error(`it is larger than ${limit / MEBIBYTE} MiB`)
    }
  } catch (error) {
    throw new Failure('file', `Cannot read ${nameOf(file)}: ${reasonOf(error)}.`)
  }
  return Buffer.concat(chunks)
}

/** Decodes UTF-8, or the UTF-16 that a Windows shell writes, with or without a byte order mark. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes
  const little = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0)
  const big = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0)
  return new TextDecoder(little ? 'utf-16le' : big ? 'utf-16be' : 'utf-8').decode(bytes)
}

export async function readText(context: Context, file: string, limit?: number): Promise<string> {
  return decodeText(await readBytes(context, file, limit))
}

/** Strips what surrounds a pasted value: invisible marks, comment lines, a code fence, `NAME=` and quotes. */
export function unwrap(text: string): string {
  return text
    .replace(/[\u00ad\u200b-\u200f\u2060\ufeff]/g, '')
    .replace(/\p{Zs}/gu, ' ')
    .replace(/^[ \t]*(#|\/\/ |```).*$/gm, '')
    .trim()
    .replace(/^(export +|set +|\$env:)?[A-Za-z_]\w{0,63} ?= ?(?=[^=\s])/, '')
    .replace(/^["'`‘“](.*)["'`’”][;,]?$/s, '$1')
    .trim()
}

/** Drops white space, and the `\n` escapes and line continuations that stand for it. */
export const squeeze = (text: string): string => text.replace(/\\{1,4}[nrt]|\\(?=\s)|\s/g, '')
