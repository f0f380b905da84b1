// The caller's side: the CPU that `agent.sign` of a GET costs, over that of one raw signature.
import { createPrivateKey, sign } from 'node:crypto'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { createIssuer } from 'trustlatch/issuer'
import { compareInTurn } from './rounds.js'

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
  const calls = [() => agent.sign({ url }), () => sign(hash, bytes, key)]

  for (const call of calls) await measure(call, warmUp)
  const [ours, raw] = calls.map((call) => ({ round: async () => ({ cpu: await measure(call, requests) }) }))
  return compareInTurn(ours, raw, rounds)
}

/** Cases that run in this process, and so measure themselves. */
export const listSigningCases = (size) =>
  ['ES256', 'EdDSA'].map((algorithm) => ({
    name: `\`agent.sign\` of a GET, ${algorithm}`,
    against: 'one raw signature',
    target: 2,
    measureAlone: () => compare(algorithm, size),
  }))
