import { assertOption, isObject } from '@trustlatch/core/internal'
import { at } from './place.js'

export type Environment = Readonly<Record<string, string | undefined>>

/**
 * An environment variable is always text. It is converted to a number or a boolean only under these keys, so that a
 * secret such as 12345 stays text.
 */
const NUMBER_KEYS =
  /^(?:port|healthPort|minScore|max|perSeconds|maxUses|days|expiresAt|connect|request|response|stream|keepAlive|shutdown|timeout|cooldown|clockTolerance|checkpointEvery|max(?:Age|Bytes|BodyBytes|CacheBytes|Lifetime|Queue)|\w+(?:MaxAge|Stale|Seconds))$/
const BOOLEAN_KEYS =
  /^(?:public|optional|debug|discovery|advertise|accessLog|passPreflight|rebuiltQuery|idempotentHandler|authorizationHeader|reusableSignatures|(?:require|allow)[A-Z]\w+)$/

/** Aliases can make a short file stand for a huge or an endless one. */
const MAX_VALUES = 1_000_000
const MAX_DEPTH = 32

function fillIn(text: string, env: Environment): string {
  return text.replace(/\$\$\{|\$\{([^}]*)\}?/g, (whole, name: string | undefined) => {
    if (name === undefined) return '${'
    assertOption(
      /^[A-Za-z_]\w*$/.test(name) && whole.endsWith('}'),
      `write a variable as \${NAME}, with no default. For a literal \${, write $\${`,
    )
    const value = Object.hasOwn(env, name) ? env[name] : undefined
    assertOption(
      value,
      `the environment variable ${name} is ${value === '' ? 'empty' : 'not set'}. Set it, or write the value here`,
    )
    return value
  })
}

function readText(text: string, key: string, env: Environment): unknown {
  assertOption(!text.includes('\uFFFD'), 'this has a character that cannot be read. Save the file as UTF-8')
  const filled = fillIn(text, env)
  if (NUMBER_KEYS.test(key) && /^\d+(?:\.\d+)?$/.test(filled)) return Number(filled)
  return BOOLEAN_KEYS.test(key) && /^(?:true|false)$/.test(filled) ? filled === 'true' : filled
}

/** A copy of the file's data, with each variable replaced by its value. A variable's own text is never searched. */
export function withVariables(data: unknown, env: Environment): unknown {
  let count = 0
  function copy(value: unknown, key: string, depth: number): unknown {
    assertOption(
      ++count <= MAX_VALUES && depth <= MAX_DEPTH,
      'the aliases make the file too large or too deep',
    )
    assertOption(value !== null, 'this has no value. Give it one, or leave it out')
    if (typeof value === 'string') return readText(value, key, env)
    if (Array.isArray(value)) return value.map((item, index) => at(index, () => copy(item, key, depth + 1)))
    if (!isObject(value)) return value
    return Object.fromEntries(
      Object.entries(value).map(([name, item]) => [name, at(name, () => copy(item, name, depth + 1))]),
    )
  }
  return copy(data, '', 0)
}
