import { expect, it } from 'vitest'
import { cli } from './support.js'

const DOCUMENT = `openapi: 3.1.0
servers: [{ url: /v1 }]
components:
  securitySchemes:
    Agent: { type: apiKey, in: header, name: Agent-Signature, x-agent-trust: {} }
paths:
  /health:
    get: { security: [] }
  /charges:
    post: { security: [{ Agent: [L3, "payments:write"] }] }
`
const WITH_GAP = `${DOCUMENT}    delete: {}\n`

it('prints each operation with its rule', async () => {
  const { code, stdout, stderr } = await cli('openapi - --strict', { input: DOCUMENT })
  expect(stdout).toBe('GET   /v1/health   public\nPOST  /v1/charges  L3, signed, scope payments:write\n')
  expect([code, stderr]).toEqual([0, '2 operations, none unguarded.\n'])
})

it('flags an unguarded operation, and fails on it only with --strict', async () => {
  const lenient = await cli('openapi -', { input: WITH_GAP })
  expect(lenient).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('DELETE  /v1/charges  unguarded'),
  })
  const strict = await cli('openapi - --strict --json', { input: WITH_GAP })
  expect(strict.code).toBe(1)
  expect(JSON.parse(strict.stdout)).toMatchObject({ unguarded: 1, operations: [{}, {}, { unguarded: true }] })
})

it('names the place of a mistake, and what it cannot read', async () => {
  for (const [line, input, message] of [
    ['openapi -', DOCUMENT.replace('L3', 'L9'), 'paths./charges.post.security[0]'],
    ['openapi -', 'swagger: "1.2"', 'the version must be 2.0'],
    ['openapi no-such-file.yaml', '', 'it does not exist'],
  ]) {
    expect(await cli(line, { input })).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    })
  }
})

it("keeps a document's text from driving the terminal", async () => {
  const { stdout } = await cli('openapi -', { input: `${DOCUMENT}  "/a\\e[2J\\u202e":\n    get: {}\n` })
  expect(stdout).toMatch(/^[ -~\n]+unguarded\n$/)
})
