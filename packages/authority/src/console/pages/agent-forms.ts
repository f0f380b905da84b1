// What an owner can do to an agent.
import { html, named, tags } from '@trustlatch/ui/internal'
import * as agents from '../../routes/agents.js'
import { getOwner } from '../../routes/owners.js'
import type { AgentView } from '../../schemas/views.js'
import { defineForm } from '../kit/form.js'
import { checkInput, choiceInput, keyInput, reasonInput } from '../kit/inputs.js'
import { isAdmin, run, type SignedInVisit, type Visit } from '../kit/page.js'
import { KEY_HINT, paragraphs } from '../kit/parts.js'
import { capExplanation, profileInputs } from './profile-inputs.js'

export const ifRevoked = ({ status }: AgentView): string | false =>
  status === 'revoked' && 'The agent is revoked, which is final.'

/** What every form about one agent has in common. */
export const aboutAgent = (action: string) => ({
  path: `/console/agents/{id}/${action}`,
  section: 'Agents',
  load: (visit: SignedInVisit) => run(visit, agents.getAgent),
  back: ({ id }: AgentView) => `/console/agents/${id}`,
  unavailable: ifRevoked,
})

/** Why an agent that is not active cannot be resumed by this visitor. */
export function whyNotResumable(agent: AgentView, visit: Visit): string | false {
  if (agent.ownerSuspended)
    return 'Its owner is suspended, which stops all its agents. Resume the owner first.'
  if (!agent.suspendedBy) return 'The agent is not suspended.'
  return (
    agent.suspendedBy === 'admin' &&
    !isAdmin(visit) &&
    'The admin suspended it, and only the admin can resume it.'
  )
}

export const tokensEnd = ({ services }: Visit): string =>
  `Its live tokens end, which APIs notice within about ${services.settings.statusLifetime} seconds.`

const edit = defineForm<AgentView & { grantable?: string[] }>({
  ...aboutAgent('change'),
  label: 'Edit',
  button: 'Save',
  edits: true,
  async load(visit) {
    const agent = await run(visit, agents.getAgent)
    return { ...agent, grantable: (await run(visit, getOwner, { params: { id: agent.owner.id } })).scopes }
  },
  title: ({ name }) => `Edit ${name}`,
  inputs: (agent) => profileInputs(agent.currency, agent.grantable ?? [], agent),
  async submit(visit, body) {
    const agent = await run(visit, agents.changeAgent, { body })
    return `Saved. ${('dailyCap' in body && capExplanation(agent)) || ''}`
  },
})

const suspend = defineForm<AgentView>({
  ...aboutAgent('suspend'),
  label: 'Suspend',
  danger: true,
  title: ({ name }) => `Suspend ${name}?`,
  unavailable(agent, visit) {
    // The admin may suspend on top of the owner, so that the owner can no longer resume it.
    const isDone = agent.suspendedBy === 'admin' || (agent.suspendedBy === 'owner' && !isAdmin(visit))
    return ifRevoked(agent) || (isDone && 'The agent is suspended already.')
  },
  confirmation: (_, visit) =>
    paragraphs(
      `${tokensEnd(visit)} It gets no new one until ${isAdmin(visit) ? 'the admin resumes it' : 'it is resumed'}.`,
    ),
  inputs: () => [reasonInput()],
  submit: (visit, body) => run(visit, agents.suspendAgent, { body }).then(() => 'The agent is suspended.'),
})

const resume = defineForm<AgentView>({
  ...aboutAgent('resume'),
  label: 'Resume',
  title: ({ name }) => `Resume ${name}?`,
  unavailable: (agent, visit) => ifRevoked(agent) || whyNotResumable(agent, visit),
  confirmation: ({ suspendedBy }) =>
    paragraphs(`The ${suspendedBy} suspended it. It can get new tokens again, and its old ones stay ended.`),
  inputs: () => [reasonInput()],
  submit: (visit, body) => run(visit, agents.resumeAgent, { body }).then(() => 'The agent is resumed.'),
})

const revoke = defineForm<AgentView>({
  ...aboutAgent('revoke'),
  label: 'Revoke',
  button: 'Revoke for good',
  danger: true,
  title: ({ name }) => `Revoke ${name}?`,
  confirmation: (_, visit) =>
    paragraphs(`${tokensEnd(visit)} This is final: to stop the agent for a while, suspend it instead.`),
  inputs: () => [reasonInput()],
  submit: (visit, body) => run(visit, agents.revokeAgent, { body }).then(() => 'The agent is revoked.'),
})

const replaceKey = defineForm<AgentView>({
  ...aboutAgent('key'),
  label: 'Replace the key',
  danger: true,
  title: ({ name }) => `Replace the key of ${name}?`,
  confirmation: ({ wallets }, visit) =>
    paragraphs(
      `The old key stops working. ${tokensEnd(visit)} The agent keeps its id, and is L0 until it asks for a token with the new key.`,
      wallets.length > 0 &&
        html`If the key leaked, the thief may have proved a wallet of their own. The agent has: ${tags(wallets)}`,
    ),
  inputs: ({ wallets }) => [
    keyInput('New public JWK', { required: true, hint: KEY_HINT }),
    ...(wallets.length > 0
      ? [
          checkInput(
            'removeWallets',
            'Remove its wallets',
            true,
            'The agent can prove its own again with the new key.',
          ),
        ]
      : []),
  ],
  async submit(visit, body) {
    const { wallets } = await run(visit, agents.rotateAgentKey, { body })
    const kept = wallets.length > 0 ? ' Its wallets were kept, so check that each is yours.' : ''
    return `The key is replaced. Give the agent its new private key.${kept}`
  },
})

const removeWallet = defineForm<AgentView>({
  ...aboutAgent('remove-wallet'),
  label: 'Remove a wallet',
  button: 'Remove the wallet',
  danger: true,
  title: ({ name }) => `Remove a wallet of ${name}?`,
  unavailable: (agent) => ifRevoked(agent) || (agent.wallets.length === 0 && 'The agent has no wallet.'),
  confirmation: ({ name }, visit) =>
    paragraphs(
      html`${named(name)} can no longer pay from it. ${tokensEnd(visit)} Without any wallet, its proofs reach at most L2.`,
    ),
  inputs: ({ wallets }) => [
    choiceInput(
      'account',
      'Wallet',
      wallets.map((wallet) => [wallet, wallet]),
      wallets.at(-1) ?? '',
    ),
  ],
  submit: (visit, query) => run(visit, agents.removeWallet, { query }).then(() => 'The wallet is removed.'),
})

export const AGENT_FORMS = { edit, suspend, resume, revoke, replaceKey, removeWallet }
