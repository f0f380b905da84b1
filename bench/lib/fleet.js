// What a bearer request costs through `verifier.verify` when many agents call in turn, over the same with few.
import assert from 'node:assert/strict'
import { ORIGIN, startProcess } from './load.js'
import { compareInTurn } from './rounds.js'
import { spoil } from './traffic.js'

/** Starts a verifier, shows that it refuses a forgery, and has each agent call it at least twice. */
async function startFleet(traffic, agents, { warmUp, requests }, execArgv = []) {
  const token = await traffic.bearerTokens(agents)
  const config = { origin: ORIGIN, issuer: traffic.issuers[0] }
  const { ask, stop } = await startProcess('./fleet-verifier.js', config, ['--expose-gc', ...execArgv])
  assert.equal((await ask({ tokens: [spoil(token(0))] })).admitted, 0)
  const { heap: emptyHeap } = await ask()
  let serial = 0
  async function round() {
    // These calls are so cheap that a round needs more of them than one over HTTP.
    const tokens = Array.from({ length: 5 * requests }, () => token(serial++))
    const { admitted, cpu } = await ask({ tokens })
    assert.equal(admitted, tokens.length)
    return { cpu }
  }
  while (serial < Math.max(2 * agents, 5 * warmUp)) await round()
  return { round, stop, heap: async () => (await ask()).heap - emptyHeap }
}

export const listFleetCases = (traffic, size, execArgv) => [
  {
    name: 'Bearer, 100,000 agents in turn, through `verifier.verify`',
    against: 'the same at 1,000',
    target: 1.5,
    async measureAlone() {
      const many = await startFleet(traffic, size.agents * 100, size, execArgv)
      const few = await startFleet(traffic, size.agents, size)
      const { ratio, spread, cpu } = await compareInTurn(many, few, size.rounds)
      const heap = Math.round((await many.heap()) / 2 ** 20)
      await Promise.all([many.stop(), few.stop()])
      return { ratio, spread, cpu: `${cpu}, in ${heap} MiB of heap` }
    },
  },
]
