import { generateKey } from '@trustlatch/agent'
import { createVerifier, type IssuerOptions, memoryStore } from '@trustlatch/core'
import {
  decodeJws,
  isStringList,
  STATUS_PATH,
  TOKEN_HEADER,
  toList,
  trimSlash,
} from '@trustlatch/core/internal'
import { createIssuer } from '@trustlatch/issuer'
import { defineCommand, TOKEN_FORMS } from '../define.js'
import { readToken } from '../input/credential.js'
import { damageOf, decodeChain } from '../input/token.js'
import { parseIssuer, parseOrigin } from '../input/values.js'
import type { Context } from '../io/context.js'
import { summarise, summaryLines } from '../io/grant-summary.js'
import { publishedKeys, revokedIndexes } from '../state/keyring.js'
import { loadState } from '../state/store.js'

const ONLY_OURS =
  "Its verdict rests on the keys that an API trusts for that format, so verify takes only trustlatch's own tokens."

interface Flags {
  issuer?: string
  audience?: string
}

interface Trusted {
  issuer: IssuerOptions
  fetch: typeof fetch
}

/** The local issuer as `publish` would show it now, with no network. */
async function localIssuer(context: Context): Promise<Trusted> {
  const state = await loadState(context)
  // A throwaway key signs the list, so that verifying needs no passphrase.
  const { privateJwk } = await generateKey()
  const signer = await createIssuer({ issuer: state.issuer, keys: [privateJwk], now: context.host.now })
  const keys = [...publishedKeys(state, context.seconds()), ...signer.jwks().keys]
  return {
    issuer: { issuer: state.issuer, keys: { keys } },
    fetch: async (url) =>
      url === trimSlash(state.issuer) + STATUS_PATH
        ? new Response(await signer.statusList(revokedIndexes(state)))
        : new Response(null, { status: 404 }),
  }
}

/** The audiences that the links name. They only stand in for `--audience`, and vouch for nothing. */
function claimedAudiences(token: string): string[] {
  const claimed = token.split(',').flatMap((link) => toList(decodeJws(link)?.payload.aud))
  return isStringList(claimed) ? claimed.filter(Boolean) : []
}

/** The verifier's refusal of the credential, if it has one. */
async function judge(
  context: Context,
  token: string,
  { issuer, fetch }: Trusted,
  audience: string | undefined,
): Promise<{ code: string; detail: string } | undefined> {
  const damage = damageOf(token)
  if (damage) return { code: 'credential_invalid', detail: `Cannot read the token: ${damage}.` }
  const origin = audience ?? 'https://api.invalid'
  const warn = ({ url, error }: { url?: string; error?: unknown }, message: string): void => {
    if (url) context.out.warn(`${message} from ${url}: ${error}`)
  }
  const verifier = createVerifier({
    origin,
    issuers: [{ ...issuer, audience: audience ? undefined : claimedAudiences(token) }],
    fetch,
    now: context.host.now,
    store: memoryStore(),
    logger: { info() {}, warn() {}, error: warn },
  })
  // The proof of the key is asked for once the credential has passed, and before any limit is counted. So an
  // unsigned request, under a rule that wants a signature, gets exactly this far if the credential is good.
  const request = new Request(origin, { headers: { [TOKEN_HEADER]: token } })
  const verdict = await verifier.verify(request, { minTrust: 'L0', requireSignature: true })
  if (verdict.allowed || verdict.code === 'signature_missing') return undefined
  return { code: verdict.code, detail: verdict.detail }
}

export const verify = defineCommand<Flags>({
  usage: 'verify <token>',
  summary: "Give the verifier's verdict on a token",
  details: `It checks signatures, issuer, time, delegations and revocation. ${TOKEN_FORMS}`,
  examples: ['verify @agent.jwt', 'verify @agent.jwt --issuer https://trust.example.com'],
  usesState: true,
  flags: (command) =>
    command
      .option('--issuer <url>', 'trust what this issuer has published, and not the local state', parseIssuer)
      .option('--audience <url>', 'the API that the token must be good for', parseOrigin),

  async run(context, { issuer, audience }, argument) {
    const { out, host } = context
    const token = await readToken(context, argument, ONLY_OURS)
    // The token never chooses whom to trust, nor where to fetch from.
    const trusted = issuer ? { issuer: { issuer }, fetch: host.fetch } : await localIssuer(context)
    const refusal = await judge(context, token, trusted, audience)
    if (refusal) {
      out.result({ valid: false, ...refusal }, [
        [['red', `refused (${refusal.code})`], `: ${refusal.detail}`],
      ])
      if (refusal.code === 'issuer_unknown') {
        out.remark(`Only ${trusted.issuer.issuer} was trusted, spelled exactly so. --issuer names another.`)
      }
      return context.sayNo()
    }
    const agent = await summarise(decodeChain(token))
    out.result({ valid: true, agent }, [[['green', 'valid']], ...summaryLines(agent, context.seconds())])
    if (agent.audience && !audience) out.remark('The audience was not checked. --audience does that.')
    if (agent.keyId) out.remark('An API will also ask for a signature by the key on each request.')
  },
})
