import { randomBytes } from 'node:crypto'
import { Readable } from 'node:stream'
import { finished } from 'node:stream/promises'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { expect, it } from 'vitest'
import { freeSpentBuffers } from '../src/http/spent-buffers.ts'
import { bearer, startProxy } from './support.js'

const MIB = 2 ** 20

it('frees the chunks of a long body while it still flows', async () => {
  const held = []
  async function* chunks() {
    for (let count = 0; count < 128; count++) {
      held.push(process.memoryUsage().arrayBuffers)
      yield Buffer.allocUnsafeSlow(MIB)
      await nextTurn()
    }
  }
  const body = Readable.from(chunks(), { objectMode: false })
  freeSpentBuffers(body)
  await finished(body)

  const later = held.slice(64)
  expect(Math.max(...later) - Math.min(...later)).toBeLessThan(24 * MIB)
})

it('passes on a body whole that spans several collections, in both directions', async () => {
  const body = randomBytes(20 * MIB)
  const { url, calls } = await startProxy({}, { reply: (_request, response) => response.end(body) })

  const headers = { ...(await bearer()), 'content-type': 'application/octet-stream' }
  const response = await fetch(`${url}/files`, { method: 'PUT', headers, body })

  expect(body.equals(Buffer.from(await response.arrayBuffer()))).toBe(true)
  expect(body.equals(calls[0].body)).toBe(true)
})
