import { decodeText } from '../input/text.js'
import { Failure } from '../io/failure.js'

/** An HTTP request as it was saved to a file. */
export interface RawRequest {
  method: string
  target: string
  headers: Headers
  /** The readings of the body, likeliest first. Without a length, a final line break may be the editor's. */
  bodies: [Buffer, ...Buffer[]]
}

const REQUEST_LINE = /^([\w-]+)[ \t]+((?:\/|https?:\/\/)\S*)(?:[ \t]+HTTP\/[\d.]+)?[ \t]*$/
const HEADER_LINE = /^([\w!#$%&'*+.^`|~-]+):([^\0\r]*)$/
const MAX_HEAD_BYTES = 256 * 1024

export const unreadable = (reason: string): Failure =>
  new Failure('request_unreadable', `Cannot read the request: ${reason}.`)

/** One character per byte, as a server reads a head. A file that a Windows shell wrote as UTF-16 is converted first. */
function toByteString(file: Buffer): string {
  const start = file.subarray(0, 2)
  const isUtf16 = start.includes(0) || start.includes(0xff)
  return (isUtf16 ? Buffer.from(decodeText(file)) : file)
    .toString('latin1')
    .replace(/^(\xef\xbb\xbf)?\s*/, '')
}

function readHeaders(lines: readonly string[]): Headers {
  const headers = new Headers()
  for (const [index, line] of lines.entries()) {
    const [, name, value] = HEADER_LINE.exec(line) ?? []
    if (name === undefined || value === undefined) {
      throw unreadable(
        `line ${index + 2} must be "Name: value". Keep each header on one line, and put an empty line before the body`,
      )
    }
    headers.append(name, value)
  }
  return headers
}

/** RFC 9112 section 7.1. `undefined` if the text is not in chunks, as when a tool has already joined them. */
function joinChunks(text: string): string | undefined {
  const sizeLine = /([0-9a-f]{1,8})(?:;[^\r\n]*)?(?:\r?\n|$)/iy
  let body = ''
  for (let match = sizeLine.exec(text); match; match = sizeLine.exec(text)) {
    const size = Number.parseInt(match[1] as string, 16)
    if (size === 0) return body
    const end = sizeLine.lastIndex + size
    body += text.slice(sizeLine.lastIndex, end)
    sizeLine.lastIndex = end + (text[end] === '\r' ? 2 : 1)
  }
  return undefined
}

function readBodies(rest: string, headers: Headers): [string, ...string[]] {
  const joined = /chunked/i.test(headers.get('transfer-encoding') ?? '') ? joinChunks(rest) : undefined
  if (joined !== undefined) return [joined]
  const length = headers.get('content-length')
  if (length === null) return [rest.trim() === '' ? '' : rest, rest.replace(/\r?\n$/, ''), rest.trimEnd()]
  if (!/^\d+$/.test(length)) throw unreadable('its Content-Length is not one number')
  if (rest.length < Number(length)) {
    throw unreadable(
      `its body has ${rest.length} bytes, and Content-Length says ${length}. Save the whole request`,
    )
  }
  return [rest.slice(0, Number(length))]
}

/** Reads a request line, header lines, an empty line and the body. Lines may end in CRLF or LF. */
export function parseRawRequest(file: Buffer): RawRequest {
  const text = toByteString(file)
  const gap = /\r?\n[ \t]*\r?\n/.exec(text)
  const head = (gap ? text.slice(0, gap.index) : text).trimEnd()
  if (head.length > MAX_HEAD_BYTES) throw unreadable('its headers are longer than 256 KiB')
  const [requestLine = '', ...headerLines] = head.split(/\r?\n/)
  const [, method, target] = REQUEST_LINE.exec(requestLine) ?? []
  if (method === undefined || target === undefined) {
    throw unreadable('it must begin with a line such as "GET /orders HTTP/1.1"')
  }
  const headers = readHeaders(headerLines)
  const bodies = readBodies(gap ? text.slice(gap.index + gap[0].length) : '', headers)
  return {
    method,
    target,
    headers,
    bodies: bodies.map((body) => Buffer.from(body, 'latin1')) as RawRequest['bodies'],
  }
}
