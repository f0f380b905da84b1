import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { generateKey } from 'trustlatch/agent'
import { auditLog } from 'trustlatch/audit'
import { onTestFinished } from 'vitest'

export const { privateJwk, publicJwk } = await generateKey()

/** A path in a folder that is removed when the test ends. */
export function tempFile(name = 'audit.jsonl') {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'trustlatch-audit-')))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  return join(folder, name)
}

export const agentNamed = (id, trustLevel = 'L2') => ({
  id,
  issuer: 'https://trust.example.com',
  format: 'agent-trust',
  trustLevel,
  proof: 'signature',
  delegatedBy: [],
})

export const decision = (more = {}) => ({
  allowed: true,
  enforced: true,
  agent: agentNamed('bot'),
  method: 'GET',
  path: '/data',
  status: 200,
  durationMs: 1.234,
  locals: {},
  ...more,
})

export const numbered = (count, from = 0) =>
  Array.from({ length: count }, (_, index) => decision({ path: `/items/${from + index}` }))

/** Writes and closes a log. Gives its file and head. */
export async function writeLog(decisions, { file = tempFile(), ...options } = {}) {
  const log = auditLog({ file, privateJwk, ...options })
  for (const each of decisions) log(each)
  const head = await log.flush()
  await log.close()
  return { file, head }
}

export const textLines = (file) => readFileSync(file, 'utf8').split('\n').slice(0, -1)
export const saveLines = (file, lines) => writeFileSync(file, lines.map((line) => `${line}\n`).join(''))
export const linesOf = (file, type) =>
  textLines(file)
    .map((line) => JSON.parse(line))
    .filter((line) => !type || line.type === type)
