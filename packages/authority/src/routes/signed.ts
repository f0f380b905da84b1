// What an agent does for itself, by its signature alone.

import { type Refusal, refuse } from '@trustlatch/core/extend'
import { hasWallet, randomId } from '@trustlatch/core/internal'
import { z } from 'zod'
import { change } from '../db/change.js'
import { isoTime } from '../db/paging.js'
import type { Storage } from '../db/storage.js'
import { readList } from '../db/tables.js'
import { type Call, route } from '../http/route.js'
import { fail } from '../lib/problem.js'
import { MINUTE } from '../lib/settings.js'
import { viewAgent } from '../model/agent-views.js'
import { type AgentRecord, loadAgent, ownerClaimOf, rightsOf, updateAgent } from '../model/agents.js'
import { nextStepOf } from '../model/levels.js'
import { scoreOf } from '../model/score.js'
import { MAX_STATUS_SIZE, takeIndex } from '../model/status-list.js'
import { isSignedBy } from '../model/wallet-signatures.js'
import * as fields from '../schemas/fields.js'
import * as views from '../schemas/views.js'

const MAX_WALLETS = 8
const CHALLENGE_LIFETIME = 10 * MINUTE

const noChallenge = (): Refusal =>
  fail('proof_failed', 'There is no open challenge. Ask for one, and answer it within ten minutes.')

/** The calling agent, if it is active and its key was not replaced since the signature was checked. */
async function loadCaller(storage: Storage, { actor, signer }: Call): Promise<AgentRecord> {
  const agent = await loadAgent(storage, actor.id)
  if (agent.public_jwk !== signer) throw refuse('signature_invalid', "The agent's key has been replaced.")
  if (agent.standing === 'revoked') throw refuse('revoked', 'The agent is revoked, which is final.')
  if (agent.standing === 'suspended') throw fail('suspended', 'The agent or its owner is suspended.')
  return agent
}

/** Only the first token, and the first after a withdrawal, take the write lock. */
async function readyForToken(call: Call): Promise<AgentRecord> {
  const seen = await loadCaller(call.services, call)
  if (seen.key_proved && seen.status_index !== null) return seen
  return change(call.services, call.actor, async (tx) => {
    await call.services.statusList.retired.restore(tx)
    const agent = await loadCaller(tx, call)
    if (!agent.key_proved) await updateAgent(tx, agent, { key_proved: 1 }, ['agent.key_proved'])
    if (agent.status_index === null) await takeIndex(tx, agent)
    return loadAgent(tx, agent.id)
  })
}

export const issueToken = route({
  method: 'POST',
  path: '/v1/agents/{id}/token',
  access: 'agent',
  summary: "Get a token that is bound to the agent's key",
  reply: z.object({
    token: z.string(),
    expiresIn: z.number(),
    trustLevel: fields.level,
    nextStep: views.nextStep,
  }),
  async handle(call) {
    const { db, settings, signingKeys, statusList } = call.services
    // Rights and index were read together. A change that lands after that retires this index, and this token.
    const agent = await readyForToken(call)
    const { wallets, ...rights } = rightsOf(agent)
    const statusIndex = agent.status_index as number
    const expiresIn = settings.tokenLifetime
    const token = await (await signingKeys.issuer(MAX_STATUS_SIZE)).issue({
      ...rights,
      expiresIn,
      subject: agent.id,
      publicJwk: JSON.parse(agent.public_jwk),
      score: scoreOf(agent, settings.now()).value,
      owner: ownerClaimOf(agent),
      wallets: wallets.length > 0 ? wallets : undefined,
      statusIndex,
    })
    statusList.retired.noteIssued(statusIndex)
    const at = Math.floor(settings.now())
    await db
      .insertInto('last_seen')
      .values({ agent_id: agent.id, at })
      .onConflict((conflict) => conflict.column('agent_id').doUpdateSet({ at }))
      .execute()
    return { token, expiresIn, trustLevel: agent.level, nextStep: nextStepOf(agent) }
  },
})

export const createChallenge = route({
  method: 'POST',
  path: '/v1/agents/{id}/wallet-challenge',
  access: 'agent',
  summary: 'Get a message for a wallet to sign. It replaces any earlier one',
  body: z.strictObject({ account: fields.account }),
  reply: z.object({ message: z.string(), expiresAt: z.string() }),
  async handle(call) {
    const { db, settings } = call.services
    const { id } = await loadCaller(call.services, call)
    const { account } = call.body
    const expiry = Math.floor(settings.now()) + CHALLENGE_LIFETIME
    const message = [
      `${settings.issuer} asks you to confirm that this agent may use this wallet. Signing moves no money.`,
      `Agent: ${id}`,
      `Wallet: ${account}`,
      `Nonce: ${randomId()}`,
      `Expires: ${isoTime(expiry)}`,
    ].join('\n')
    const challenge = { account, message, expires_at: expiry }
    await db
      .insertInto('challenges')
      .values({ ...challenge, agent_id: id })
      .onConflict((conflict) => conflict.column('agent_id').doUpdateSet(challenge))
      .execute()
    return { message, expiresAt: isoTime(expiry) }
  },
})

export const proveWallet = route({
  method: 'POST',
  path: '/v1/agents/{id}/wallets',
  access: 'agent',
  summary: 'Prove a wallet by its signature of the challenge, which lifts an L2 agent to L3',
  body: z.strictObject({
    signature: z.string().max(200).describe('EVM: personal_sign, in 0x hex. Solana: base58.'),
  }),
  reply: views.agent,
  async handle(call) {
    const { services, actor, body } = call
    const challenge = await services.db
      .selectFrom('challenges')
      .selectAll()
      .where('agent_id', '=', actor.id)
      .executeTakeFirst()
    if (!challenge || challenge.expires_at <= services.settings.now()) throw noChallenge()
    const { account, message } = challenge
    // Checked before the write lock is taken, since it is slow.
    if (!isSignedBy(account, message, body.signature)) {
      throw fail('proof_failed', "This is not the wallet's signature of the challenge's message.")
    }
    return change(services, actor, async (tx) => {
      const agent = await loadCaller(tx, call)
      const spend = tx.db
        .deleteFrom('challenges')
        .where('agent_id', '=', agent.id)
        .where('message', '=', message)
      if (!(await spend.executeTakeFirst()).numDeletedRows) throw noChallenge()
      const wallets = readList(agent.wallets)
      if (!hasWallet(wallets, account)) wallets.push(account)
      if (wallets.length > MAX_WALLETS) throw fail('conflict', `An agent may have ${MAX_WALLETS} wallets.`)
      const values = { wallets: JSON.stringify(wallets) }
      return viewAgent(
        await updateAgent(tx, agent, values, ['agent.wallet_proved', { account }]),
        tx.settings,
      )
    })
  },
})
