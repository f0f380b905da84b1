// The ways in which some router, in some language, reads a path otherwise than it is written.
import { unescape as decodeLeniently } from 'node:querystring'

/** Decodes twice, as a server does that stands behind another. */
export function decodeFully(text: string): string {
  return text.includes('%') ? decodeLeniently(decodeLeniently(text)) : text
}

/** Makes alike the texts that differ by letter case. Go and Java also take `ſ` for `s`, `K` for `k` and `İ` for `i`. */
export function foldCase(text: string): string {
  return text.toUpperCase().toLowerCase().replaceAll('\u0307', '')
}

/** Rails, and Spring before version 5.3, serve `/charges.json` with the handler of `/charges`. */
export function withoutSuffix(path: string): string {
  const dot = path.indexOf('.', path.lastIndexOf('/') + 2)
  return dot < 0 ? path : path.slice(0, dot)
}

const dropParameters = (path: string): string => path.replace(/(?:;|%(?:25)?3b)[^/]*/gi, '')

const trimSegment = (segment: string): string =>
  /^\s|\s$/.test(decodeFully(segment)) ? encodeURIComponent(decodeFully(segment).trim()) : segment

/** Each may or may not happen, in this order. */
const RESHAPINGS: readonly ((path: string) => string)[] = [
  // Servlet containers drop the parameters of each segment.
  dropParameters,
  // WSGI and ASGI servers decode a path before it is split.
  (path) => path.replace(/%(?:25)?(?:2f|5c)/gi, '/'),
  dropParameters,
  // Some routers end the path at a semicolon, and a decoded one may be parsed as a URL again.
  (path) => path.replace(/(?:;|%(?:25)?(?:3b|3f|23)).*/i, ''),
  (path) => path.split('/').map(trimSegment).join('/'),
]

/** The path itself, and then each path with other segments that a router may take it for. */
export function readingsOf(path: string): string[] {
  if (!/[;%]/.test(path)) return [path]
  const readings = new Set([path])
  for (const reshape of RESHAPINGS) {
    for (const reading of [...readings]) readings.add(reshape(reading).replace(/\/{2,}/g, '/'))
  }
  return [...readings]
}

/** A path, split up to be held against templates. */
export interface SplitPath {
  /** The segments as they are written. A final slash gives an empty last one. */
  exact: readonly string[]
  /** The segments with no escapes, letter case or final slash, and once more with no suffix if there is one. */
  loose: readonly (readonly string[])[]
}

export function splitPath(path: string): SplitPath {
  const exact = path.slice(1).split('/')
  const folded = exact.filter(Boolean).map((segment) => foldCase(decodeFully(segment)))
  const last = folded.at(-1) ?? ''
  const dots = new Set([last.indexOf('.', 1), last.lastIndexOf('.')].filter((dot) => dot > 0))
  return {
    exact,
    loose: [folded, ...Array.from(dots, (dot) => [...folded.slice(0, -1), last.slice(0, dot)])],
  }
}
