// The last release beside today's code. Each is described by the same members, so a test can put either in any role.
import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { builtMarker, originalFolder, RELEASED_COMMIT } from '../../scripts/released.js'
import { root } from '../../scripts/workspace.js'
import { describeWith, QUICK } from '../support/needs.js'

export function describeReleased(title, suite) {
  const isBuilt = existsSync(builtMarker) && readFileSync(builtMarker, 'utf8') === RELEASED_COMMIT
  return describeWith(isBuilt && !QUICK, 'npm run released', title, suite)
}

function builtIn(folder) {
  return {
    // Node loads the build itself, since the test runner would turn every import into today's source.
    load: createRequire(join(folder, 'package.json')),
    command: join(folder, 'dist/cli/src/bin.js'),
    authorityCommand: join(folder, 'packages/authority/dist/bin.js'),
  }
}

export const released = builtIn(originalFolder)
export const current = builtIn(root)

/** For `describe.each`: a title's two words, and then the two builds in that order. */
export const BOTH_WAYS = [
  ['released', 'current', released, current],
  ['current', 'released', current, released],
]

export const ISSUER = 'https://trust.example.com'
export const ORIGIN = 'https://api.example.com'

/** An issuer of one build, with the verifier options that trust it and a way to make agents of that build. */
export async function createIssuerOf(build, now = Date.now) {
  const { AgentIdentity, generateKey } = build.load('trustlatch/agent')
  const keys = [(await generateKey()).privateJwk]
  const issuer = await build.load('trustlatch/issuer').createIssuer({ issuer: ISSUER, keys, now })
  return {
    issuer,
    options: { origin: ORIGIN, issuers: [{ issuer: ISSUER, keys: issuer.jwks() }], now },
    async agent({ algorithm, ...grant } = {}) {
      const { privateJwk, publicJwk } = await generateKey(algorithm)
      const trustToken = await issuer.issue({ subject: 'bot', trustLevel: 'L2', publicJwk, ...grant })
      return Object.assign(new AgentIdentity({ trustToken, privateJwk, now }), { trustToken, privateJwk })
    },
  }
}

export async function signedRequest(agent, init = {}) {
  const url = `${ORIGIN}/charges`
  return new Request(url, { ...init, headers: await agent.sign({ url, ...init }) })
}
