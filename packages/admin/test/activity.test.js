import { memoryStore } from 'trustlatch'
import { activity } from 'trustlatch/admin'
import { expect, it, onTestFinished, vi } from 'vitest'
import { ISSUER } from '../../../test/support/world.js'
import { agentPath, BOT, createApi, decisionOf } from './support.js'

const listed = (store) => store.list('activity', { limit: 10_000 })

function useFakeTimers() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'], now: Date.UTC(2027, 0, 6, 23, 59, 55) })
  onTestFinished(() => vi.useRealTimers())
}

it('touches no store during a request, and writes many calls as one within 20 seconds', async () => {
  useFakeTimers()
  const store = memoryStore()
  const set = vi.spyOn(store, 'set')
  const seen = activity({ store })
  for (let call = 0; call < 100; call++) expect(seen(decisionOf('bot'))).toBe(undefined)
  await vi.advanceTimersByTimeAsync(19_000)
  expect(set).not.toHaveBeenCalled()
  await vi.advanceTimersByTimeAsync(1000)
  expect(set).toHaveBeenCalledTimes(1)
  expect(await listed(store)).toHaveLength(1)
})

it('counts each call on its own UTC day', async () => {
  useFakeTimers()
  const { seen, read } = await createApi()
  for (const _ of [1, 2]) seen(decisionOf('bot'))
  vi.advanceTimersByTime(6000)
  seen(decisionOf('bot'))
  expect(await read(agentPath(BOT))).toContain('All verified calls 1 2 ')
})

it('adds up the counts of processes that write at the same moment', async () => {
  const { store, read } = await createApi()
  const replicas = [1, 2, 3].map(() => activity({ store }))
  for (const seen of replicas) seen(decisionOf('bot', { allowed: false, code: 'rate_limited' }))
  await Promise.all(replicas.map((seen) => seen.flush()))
  expect(await read(agentPath(BOT))).toContain('All verified calls 3 0 Refused: rate_limited 3 0')
})

it.each(['get', 'add', 'record'])(
  'neither loses nor doubles a count when %s fails for a while',
  async (method) => {
    const { store, seen, read } = await createApi()
    seen(decisionOf('bot'))
    await seen.flush()
    seen(decisionOf('bot'))
    vi.spyOn(store, method).mockRejectedValueOnce(new Error('down'))
    await seen.flush()
    seen(decisionOf('bot'))
    expect(await read(agentPath(BOT))).toContain('All verified calls 3 0')
  },
)

it('keeps one entry for an agent, however many delegates, people and codes it has', async () => {
  const { store, seen, read } = await createApi()
  for (let number = 0; number < 500; number++) {
    const agent = {
      issuer: ISSUER,
      id: `bot>${number}`,
      delegatedBy: ['bot'],
      onBehalfOf: { id: `p${number}` },
    }
    seen(decisionOf('', { agent, allowed: false, code: `own_${number}`, path: `/${'x'.repeat(9000)}` }))
  }
  const page = await read(agentPath(BOT))
  expect(page).toContain('Refused: other 484')
  expect(page.length).toBeLessThan(3000)
  expect(await listed(store)).toHaveLength(1)
})

it('notes nothing of a caller that no issuer named', async () => {
  const { store, seen } = await createApi()
  seen(decisionOf('', { agent: undefined, allowed: false, code: 'credential_invalid' }))
  await seen.flush()
  expect(await listed(store)).toEqual([])
})

it('takes only so many claimed agents a day, says so, and still has room for verified ones', async () => {
  useFakeTimers()
  const store = memoryStore()
  const logger = { info() {}, warn: vi.fn(), error() {} }
  const seen = activity({ store, logger })
  for (let number = 0; number < 10_005; number++)
    seen(
      decisionOf('', {
        agent: undefined,
        claimed: { issuer: ISSUER, id: `${number}` },
        code: 'wrong_audience',
      }),
    )
  seen(decisionOf('bot'))
  await seen.flush()
  expect(logger.warn.mock.calls).toEqual([[{ unrecorded: 5 }, expect.stringContaining('no room')]])
  expect((await listed(store))[0].value).toContain('bot')
})

it('throws at set-up for a store that cannot list', () => {
  const { claim, add, get, set } = memoryStore()
  expect(() => activity({ store: { claim, add, get, set } })).toThrow('count, record and list')
  expect(() => activity({})).toThrow("the verifier's store")
})
