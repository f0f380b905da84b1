// Compares the CPU of a cold start with the peer's: the import alone, and up to the first admitted request.
// It packs the umbrella and two packages, so run `pnpm run build` first.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { compareStarts, install, PEER, SMALL_INSTALL, UMBRELLA } from './lib/cold-start.js'
import { createTraffic } from './lib/traffic.js'

const { values: flags } = parseArgs({
  options: {
    quick: { type: 'boolean' }, // only shows that the benchmark works
    rounds: { type: 'string', default: '21' },
  },
})
const rounds = flags.quick ? 1 : Number(flags.rounds)

const traffic = await createTraffic(1)
const [issuer] = traffic.issuers
const token = await traffic.bearerToken(0)
const bearer = {
  ours: () => ({ headers: { 'x-agent-trust': token } }),
  theirs: () => ({ headers: { authorization: `Bearer ${token}` } }),
}
const cases = [
  { name: 'The import alone' },
  { name: 'To the first bearer request, key given', ...bearer, jwk: traffic.jwk },
  { name: 'To the first bearer request, keys fetched', ...bearer },
  {
    name: 'To the first signed GET (the peer: DPoP), keys fetched',
    ours: await traffic.signed(1),
    theirs: await traffic.dpop(1),
    isSigned: true,
  },
]

console.log(`Node ${process.versions.node}, ${rounds} rounds. Pairs are ours / ${PEER}.\n`)
console.log('| Import | Measured | Ratio | Middle half | CPU, µs |')
console.log(`|${' --- |'.repeat(5)}`)
const scratch = mkdtempSync(join(tmpdir(), 'trustlatch-bench-'))
try {
  for (const { specifier, folders } of [UMBRELLA, SMALL_INSTALL]) {
    const app = await install({ folders }, scratch)
    for (const { name, ours, theirs, ...shared } of cases) {
      const { ratio, spread, cpu } = await compareStarts(app, {
        ours: { specifier, makeRequest: ours },
        theirs: { makeRequest: theirs },
        issuer,
        rounds,
        ...shared,
      })
      console.log(`| ${[`\`${specifier}\``, name, ratio.toFixed(2), spread, cpu].join(' | ')} |`)
    }
  }
} finally {
  rmSync(scratch, { recursive: true, force: true })
}
