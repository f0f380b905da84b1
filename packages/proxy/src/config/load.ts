// Turns the file and the flags into one mapping.
import { dirname, resolve } from 'node:path'
import type { Jwk } from '@trustlatch/core'
import { isObject } from '@trustlatch/core/internal'
import { CORE_SCHEMA, load, mergeTag, YAMLException } from 'js-yaml'
import { ConfigError, type Mapping } from './place.js'
import { type Environment, withVariables } from './variables.js'

/** What the flags say. Each replaces the file's member of that name. */
export interface Overrides {
  upstream?: string | undefined
  origin?: string | readonly string[] | undefined
  issuers?: readonly { issuer: string }[] | undefined
  minTrust?: string | undefined
  /** An absolute path. */
  openapi?: string | undefined
  redis?: string | undefined
  host?: string | undefined
  port?: number | undefined
}

/** Where the configuration comes from. The readers are given absolute paths, and reject with what is wrong. */
export interface ConfigSource {
  /** An absolute path. */
  file: string | undefined
  overrides: Overrides
  env: Environment
  readText(path: string): Promise<string>
  readPrivateKey(path: string): Promise<Jwk>
}

const SCHEMA = CORE_SCHEMA.withTags(mergeTag)

/** Usual causes of a fault in the syntax, each with its fix. The parser often notices one only on a later line. */
const HINTS: readonly [line: RegExp, hint: string][] = [
  [/^\s*```/, '. Remove the lines with ```'],
  [/^\s*\/[/*]/, '. Start a comment with #'],
  [/\u00a0/, '. Replace each no-break space with a plain one'],
  [/[[{,] ?\w+: [^\s'"]*\{\w+\}/, '. Inside [ ] or { }, put a value that has braces in quotes'],
  [/(?::|^\s*-) +[!@%`*]/, '. Put a value that starts with a symbol in quotes'],
]

/** The parser names an alias or a tag that it does not know, and that may be a secret which starts with `*` or `!`. */
const withoutValues = (reason: string): string =>
  reason.replace(/\b(alias|tag|handle|anchor)\b:? *["!].*/s, '$1')

function parse(text: string): Mapping {
  let data: unknown
  try {
    data = load(text, { schema: SCHEMA })
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error
    // The parser's own message quotes the lines around the fault, and those may hold a secret.
    const { mark, reason } = error
    const lines = text.split(/\r\n?|\n/).slice(0, (mark?.line ?? 0) + 1)
    const hint = HINTS.find(([pattern]) => lines.some((line) => pattern.test(line)))?.[1] ?? ''
    throw new ConfigError(
      mark ? `line ${mark.line + 1}, column ${mark.column + 1}` : '',
      `this cannot be read as YAML or JSON: ${withoutValues(reason).slice(0, 200)}${hint}`,
    )
  }
  if (isObject(data)) return data
  throw new ConfigError('', 'the file must hold settings, such as "upstream: http://127.0.0.1:8000"')
}

/** The settings as they are written, with the flags and the variables put in. */
export async function loadSettings({ file, overrides, env, readText }: ConfigSource): Promise<Mapping> {
  const flags = Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined))
  const written = file === undefined ? {} : parse(await readText(file))
  // A variable need not be set if a flag replaces the value that names it.
  const kept = Object.entries(written).filter(([key]) => !Object.hasOwn(flags, key))
  return { ...(withVariables(Object.fromEntries(kept), env) as Mapping), ...flags }
}

/** A path in the file starts from the file's own folder. */
export function pathIn({ file }: ConfigSource, path: string): string {
  return file === undefined ? path : resolve(dirname(file), path)
}
