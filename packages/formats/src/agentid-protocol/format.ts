import type { Format } from '@trustlatch/core'
import {
  type Credential,
  defineFormat,
  type FormatContext,
  type GuardedRequest,
  type Presentation,
  type PublicKey,
  refuse,
} from '@trustlatch/core/extend'
import { assertOption, credentialHeader, invalidSignature, sha256 } from '@trustlatch/core/internal'
import {
  assertDistinct,
  checkEntries,
  type FormatOptions,
  type Rights,
  readFormatOptions,
  readRights,
} from '../common/format-options.js'
import { checkSignedAt } from '../common/timestamps.js'
import { keyOfDid, NAME } from './did.js'
import { isSignedBy, parseMessage } from './message.js'

/** An agent that this API knows by its DID, with the rights that it gets. */
export interface AgentIdProtocolAgent extends Rights {
  /** The agent's `did:agentid:…`, which holds its key. */
  id: string
}

/** The options of {@link agentIdProtocol}. */
export interface AgentIdProtocolOptions extends FormatOptions {
  /** The agents that are admitted. Anyone can make a DID, so one that is not listed here is refused. */
  agents: readonly AgentIdProtocolAgent[]
}

interface KnownAgent {
  credential: Credential
  key: PublicKey
}

const HEADER = 'x-agentid-did'
const PLAIN_JSON = /^(application\/([\w.-]+\+)?json|text\/plain) *(; *charset=("?)utf-?8\4)?$/i

function readAgents(agents: readonly AgentIdProtocolAgent[]): Map<unknown, KnownAgent> {
  checkEntries(agents, ['id', 'trustLevel', 'scopes'], 'agents')
  assertDistinct(
    agents.map(({ id }) => id),
    'an id is listed twice in agents. Merge the two entries',
  )
  return new Map(
    agents.map((agent, index) => {
      const { id } = agent
      const key = keyOfDid(id)
      assertOption(key, `agents[${index}].id must be "did:agentid:" and the base58 of a 32-byte key`)
      const rights = readRights(agent, `agents[${index}]`)
      return [id, { key, credential: { issuer: NAME, links: [{ id }], ...rights, claims: {} } }]
    }),
  )
}

/**
 * Reads the body as text. The signature covers no header, so this refuses any header that could make the handler's
 * parser read the bytes differently.
 */
async function readText(request: GuardedRequest): Promise<string> {
  const type = request.headers.get('content-type') ?? 'application/json'
  const body = await request.body()
  if (body.length === 0) {
    throw refuse('signature_missing', 'X-AgentID-DID needs a message signed by that DID as the body.')
  }
  if (!PLAIN_JSON.test(type) || (request.headers.get('content-encoding') ?? 'identity') !== 'identity') {
    throw refuse('malformed_request', 'Send the signed message as application/json in UTF-8, uncompressed.')
  }
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(body)
  } catch {
    throw refuse('malformed_request', 'The body is not valid UTF-8.')
  }
}

async function read(
  request: GuardedRequest,
  agents: Map<unknown, KnownAgent>,
  { now, tolerance }: FormatContext,
): Promise<Presentation> {
  const did = credentialHeader(request, HEADER)
  const agent = agents.get(did)
  if (!agent)
    throw refuse('issuer_unknown', "This API does not know the DID. Ask the API's owner to enrol it.")
  const message = parseMessage(await readText(request))
  const freshUntil = checkSignedAt(message.timestamp, now(), tolerance)
  if (message.signer !== did || !(await isSignedBy(message, agent.key))) {
    throw invalidSignature('The message is not signed by the DID in X-AgentID-DID, or was changed since.')
  }
  const nonce = { key: `${NAME}:${await sha256(message.nonce)}`, freshUntil }
  return {
    credential: agent.credential,
    proof: { kind: 'proved', strength: 'possession', keyId: await agent.key.thumbprint(), nonce },
    // The agent is listed in the options, so nothing can expire, and the proof must not be judged again.
    recheck: () => {},
  }
}

/**
 * Admits the signed messages of the agentid-protocol SDKs, sent as the body. It checks signer, signature, time and
 * nonce, with the key taken from the DID. Host, method and path are not signed: a handler for which they matter
 * must find them in the payload. `agent.issuer` is `'agentid-protocol'`.
 *
 * ```ts
 * const format = agentIdProtocol({ agents: [{ id: agentDid, trustLevel: 'L2' }] })
 * app.use(verifyAgentTrust({ origin, formats: [format] }))
 * ```
 */
export function agentIdProtocol(options: AgentIdProtocolOptions): Format {
  const common = readFormatOptions(options, ['agents'], 'agentIdProtocol')
  const agents = readAgents(options.agents)
  return defineFormat({
    name: NAME,
    ...common,
    issuers: [NAME],
    open: (context) => ({
      detect: (request) => request.headers.get(HEADER) !== null,
      read: (request) => read(request, agents, context),
    }),
  })
}
