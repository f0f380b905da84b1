// Finds the field `_method`, with which Rails, Laravel, Spring and others let a POST run another method's handler.
import { Transform } from 'node:stream'
import { refuse } from '@trustlatch/core/extend'
import type { ProxyRequest } from './request.js'

export const METHOD_OVERRIDE = refuse(
  'malformed_request',
  'This API accepts no method override, in a header or as a field _method. Send the request with the method itself.',
)

const UNREADABLE_FORM = refuse('malformed_request', 'Send the form uncompressed, in UTF-8.')

/** One way to write named fields. */
export interface FieldSyntax {
  /** Undoes escapes and drops padding, so that a match is never longer than {@link OVERLAP}. */
  simplify(text: string): string
  field: RegExp
}

/** How much of one chunk is searched again with the next. */
const OVERLAP = 64

const fromHex = (_: string, digits: string): string => String.fromCharCode(Number.parseInt(digits, 16))

/** An escaped `&`, `;` or `=` is data, and stays as it is. */
const decodeEscapes = (text: string): string => text.replace(/%(?!26|3b|3d)([0-7][\da-f])/gi, fromHex)

// PHP reads `.method` as `_method`, and Rack reads `[_method]` so.
const URL_ENCODED: FieldSyntax = {
  simplify: (text) =>
    decodeEscapes(text)
      .replace(/[\s+\]]+/g, '')
      .replace(/\[+/g, '['),
  field: /[&;]\[?[_.]method[=[\0]/i,
}

const MULTIPART: FieldSyntax = {
  simplify: (text) => decodeEscapes(text).replace(/[\s\\[\]]+/g, ''),
  field: /(?:[;:]name[*\d]{0,3}=["']?(?:[\w-]{0,16}'[\w-]{0,16}')?|content-id:)[_.]method/i,
}

// Laravel takes the members of a JSON body for form fields.
const JSON_MEMBERS: FieldSyntax = {
  simplify: (text) => text.replace(/\\u00([0-7][\da-f])/gi, fromHex).replace(/\s+/g, ''),
  field: /[{,]"_method":/,
}

function hasOverride({ simplify, field }: FieldSyntax, text: string): boolean {
  return field.test(simplify(`&${text}`))
}

export const queryHasOverride = (query: string): boolean => query !== '' && hasOverride(URL_ENCODED, query)

/** How the upstream may read fields from the body, if it may at all. It refuses a form that cannot be searched. */
function syntaxOf({ method, isCompressed, incoming: { headers } }: ProxyRequest): FieldSyntax | undefined {
  const type = headers['content-type']?.toLowerCase() ?? ''
  const isMultipart = type.includes('multipart/')
  if (!isMultipart && !type.includes('urlencoded')) {
    if (method !== 'POST') return undefined
    // Rack takes a POST with no type for a form.
    return type === '' ? URL_ENCODED : type.includes('json') ? JSON_MEMBERS : undefined
  }
  if (isCompressed || /charset(?!="?(?:utf-8|iso-8859-1|us-ascii)\b)/.test(type)) throw UNREADABLE_FORM
  return isMultipart ? MULTIPART : URL_ENCODED
}

/** The most that is held in memory for a caller who is not yet known. */
const SMALL_FORM_BYTES = 64 * 1024

/**
 * Refuses a small form that has the field. Any other body that could have it must pass through {@link createBodyFilter}
 * on its way upstream, and for that this gives its syntax.
 */
export async function screenBody(request: ProxyRequest): Promise<FieldSyntax | undefined> {
  const syntax = syntaxOf(request)
  const { headers } = request.incoming
  const isForm = syntax !== undefined && syntax !== JSON_MEMBERS && headers['content-type'] !== undefined
  if (!isForm || Number(headers['content-length']) > SMALL_FORM_BYTES) return syntax
  const bytes = await request.readBodyIfSmall(SMALL_FORM_BYTES)
  if (!bytes) return syntax
  if (hasOverride(syntax, Buffer.from(bytes).toString('latin1'))) throw METHOD_OVERRIDE
  return undefined
}

/** Passes a body on unchanged, and fails in place of the chunk that would complete the field's name. */
export function createBodyFilter({ simplify, field }: FieldSyntax): Transform {
  let earlier = '&'
  return new Transform({
    transform(chunk: Buffer, _encoding, done) {
      const text = simplify(earlier + chunk.toString('latin1'))
      if (field.test(text)) return done(new Error('the body has a field _method'))
      earlier = text.slice(-OVERLAP)
      done(null, chunk)
    },
  })
}
