// What the operator's pages cost with few active agents and with many.

import { createVerifier, memoryStore } from 'trustlatch'
import { activity, adminPages } from 'trustlatch/admin'
import { compareInTurn } from './rounds.js'

const ISSUER = 'https://trust.example.com'
const BATCH = 10_000

/** The paths, and what each page must show. The first agent is the one that called longest ago. */
export const PAGES = {
  Agents: ['/agents', 'trust_too_low'],
  'A search for a whole id': ['/agents?q=first-agent', '>first-agent<'],
  'A search that finds nothing': ['/agents?q=nobody', 'No agent was found'],
  'One agent': [`/agent?${new URLSearchParams({ issuer: ISSUER, id: 'first-agent' })}`, 'trust_too_low'],
  Approvals: ['/', 'Nothing waits'],
  Freezes: ['/freezes', 'It loops'],
}

/** Microseconds of CPU that this process has used, on all threads. */
export function ownCpu() {
  const { user, system } = process.cpuUsage()
  return user + system
}

/** Gives each agent an admitted and a refused call, and freezes one in 40, so that a fleet of 1,000 fills the page of freezes. `write` is the CPU per agent. */
export async function createFleet(store, agents, cpu = ownCpu) {
  const seen = activity({ store })
  const verifier = createVerifier({ origin: 'https://api.example.com', issuers: [{ issuer: ISSUER }], store })
  let writing = 0
  for (let number = 0; number < agents; number++) {
    const id = number === 0 ? 'first-agent' : `agent-${number}`
    const agent = { issuer: ISSUER, id, trustLevel: 'L2', delegatedBy: [] }
    const call = { agent, enforced: true, method: 'GET', path: '/data' }
    seen({ ...call, allowed: true })
    seen({ ...call, allowed: false, code: 'trust_too_low', detail: 'This route needs L3.' })
    if (number % 40 === 0) await verifier.freeze({ issuer: ISSUER, id, reason: 'It loops' })
    if ((number + 1) % BATCH > 0 && number + 1 < agents) continue
    const before = await cpu()
    await seen.flush()
    writing += (await cpu()) - before
  }
  return { pages: adminPages({ verifier, authorize: () => 'benchmark' }), write: writing / agents }
}

/** Renders a page of each fleet in turn. Gives the CPU of the first over that of the second. */
export async function comparePage(fleets, [path, expected], rounds, cpu = ownCpu) {
  async function renderFiveTimes(pages) {
    const before = await cpu()
    for (let repeat = 0; repeat < 5; repeat++) {
      const page = await (await pages(new Request(`https://ops.example.com${path}`))).text()
      if (!page.includes(expected)) throw new Error(`${path} does not show ${expected}`)
    }
    return { cpu: Math.max((await cpu()) - before, 1) / 5 }
  }
  const [first, second] = fleets.map(({ pages }) => ({ round: () => renderFiveTimes(pages) }))
  // These first rounds only warm both sides up.
  await compareInTurn(first, second, 3)
  return compareInTurn(first, second, rounds)
}

/** A case that runs in this process, and so measures itself. */
export const listOperatorCases = ({ agents, rounds }) => [
  {
    name: "The operator's page of agents, with 100,000",
    against: 'the same page with 1,000',
    target: 2,
    async measureAlone() {
      const fleets = [
        await createFleet(memoryStore(), agents * 100),
        await createFleet(memoryStore(), agents),
      ]
      return comparePage(fleets, PAGES.Agents, rounds)
    },
  },
]
