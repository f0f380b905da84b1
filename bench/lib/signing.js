// The caller's side: the CPU that `agent.sign` of a GET costs, over that of one raw signature.
import { createPrivateKey, sign } from 'node:crypto'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { createIssuer } from 'trustlatch/issuer'
import { quantile } from './load.js'

const url = 'https://api.example.com/orders?page=2'

/** Microseconds of CPU per call, on all threads. */
async function measure(call, calls) {
  const before = process.cpuUsage()
  for (let count = 0; count < calls; count++) await call()
  const { user, system } = process.cpuUsage(before)
  return Math.max(user + system, 1) / calls
}

async function compare(algorithm, { warmUp, rounds, requests }) {
  const issuerKey = await generateKey()
  const issuer = await createIssuer({ issuer: 'https://trust.example.com', keys: [issuerKey.privateJwk] })
  const { privateJwk, publicJwk } = await generateKey(algorithm)
  const trustToken = await issuer.issue({ subject: 'bot', trustLevel: 'L2', publicJwk })
  const agent = new AgentIdentity({ trustToken, privateJwk })

  // The raw side has its key imported and its bytes ready, and signs about as many of them.
  const key = { key: createPrivateKey({ key: privateJwk, format: 'jwk' }), dsaEncoding: 'ieee-p1363' }
  const bytes = Buffer.from(url + Object.values(await agent.sign({ url })).join())
  const hash = algorithm === 'ES256' ? 'sha256' : null
  const ours = { call: () => agent.sign({ url }), cpu: [] }
  const raw = { call: () => sign(hash, bytes, key), cpu: [] }

  for (const { call } of [ours, raw]) await measure(call, warmUp)
  for (let round = 0; round < rounds; round++) {
    for (const { call, cpu } of round % 2 ? [ours, raw] : [raw, ours]) cpu.push(await measure(call, requests))
  }
  const ratios = ours.cpu.map((cpu, round) => cpu / raw.cpu[round])
  return {
    ratio: quantile(ratios, 0.5),
    spread: [0.25, 0.75].map((share) => quantile(ratios, share).toFixed(2)).join('–'),
    cpu: [ours, raw].map(({ cpu }) => Math.round(quantile(cpu, 0.5))).join(' / '),
  }
}

/** Cases that run in this process, and so measure themselves. */
export const listSigningCases = (size) =>
  ['ES256', 'EdDSA'].map((algorithm) => ({
    name: `agent.sign of a GET, ${algorithm}`,
    against: 'one raw signature',
    target: 2,
    measureAlone: () => compare(algorithm, size),
  }))
