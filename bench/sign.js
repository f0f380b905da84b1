// The CPU that `agent.sign` of a GET costs, over that of one raw signature. docs/performance.md has the method.
import { createPrivateKey, sign } from 'node:crypto'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { createIssuer } from 'trustlatch/issuer'
import { quantile } from './lib/load.js'

const [ROUNDS, CALLS] = process.argv.includes('--quick') ? [2, 50] : [41, 1000]
const TARGET = 2
const url = 'https://api.example.com/orders?page=2'

/** Microseconds of CPU per call, on all threads. */
async function measure(call) {
  const before = process.cpuUsage()
  for (let count = 0; count < CALLS; count++) await call()
  const { user, system } = process.cpuUsage(before)
  return Math.max(user + system, 1) / CALLS
}

async function compare(algorithm) {
  const issuerKey = await generateKey()
  const issuer = await createIssuer({ issuer: 'https://trust.example.com', keys: [issuerKey.privateJwk] })
  const { privateJwk, publicJwk } = await generateKey(algorithm)
  const trustToken = await issuer.issue({ subject: 'bot', trustLevel: 'L2', publicJwk })
  const agent = new AgentIdentity({ trustToken, privateJwk })

  // The raw side has its key imported and its bytes ready, and signs about as many of them.
  const key = { key: createPrivateKey({ key: privateJwk, format: 'jwk' }), dsaEncoding: 'ieee-p1363' }
  const bytes = Buffer.from(url + Object.values(await agent.sign({ url })).join())
  const hash = algorithm === 'ES256' ? 'sha256' : null
  const sides = [() => agent.sign({ url }), () => sign(hash, bytes, key)]

  const rounds = []
  const warmUp = Math.ceil(ROUNDS / 4)
  for (let round = -warmUp; round < ROUNDS; round++) {
    const cpu = []
    for (const side of round % 2 ? [0, 1] : [1, 0]) cpu[side] = await measure(sides[side])
    if (round >= 0) rounds.push(cpu)
  }
  const ratios = rounds.map(([ours, raw]) => ours / raw)
  const ratio = quantile(ratios, 0.5)
  const medianOf = (side) =>
    Math.round(
      quantile(
        rounds.map((cpu) => cpu[side]),
        0.5,
      ),
    )
  return [
    `\`agent.sign\` of a GET, ${algorithm}`,
    'one raw signature',
    ratio.toFixed(2),
    [0.25, 0.75].map((share) => quantile(ratios, share).toFixed(2)).join('–'),
    `${TARGET.toFixed(2)}${ratio > TARGET && ROUNDS > 2 ? ', missed' : ''}`,
    `${medianOf(0)} / ${medianOf(1)}`,
  ]
}

console.log(`Node ${process.versions.node}, ${ROUNDS} rounds of ${CALLS} calls. Pairs are ours / theirs.\n`)
console.log('| Case | Against | Ratio | Middle half | Target | CPU, µs |')
console.log(`|${' --- |'.repeat(6)}`)
for (const algorithm of ['ES256', 'EdDSA']) console.log(`| ${(await compare(algorithm)).join(' | ')} |`)
