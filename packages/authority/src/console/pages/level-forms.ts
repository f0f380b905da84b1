// What the admin can do about an agent's level.
import * as agents from '../../routes/agents.js'
import { countAgents } from '../../routes/fleet.js'
import type { AgentView, LevelView } from '../../schemas/views.js'
import { defineForm } from '../kit/form.js'
import { choiceInput, reasonInput } from '../kit/inputs.js'
import { run } from '../kit/page.js'
import { dailyCapText, paragraphs } from '../kit/parts.js'
import { aboutAgent, ifRevoked, tokensEnd } from './agent-forms.js'

const levelMessage = (agent: AgentView): string =>
  agent.keyProved
    ? `The agent is now ${agent.trustLevel}.`
    : 'Saved. The agent stays L0 until it proves its key by asking for a token.'

const set = defineForm<AgentView & { levels?: LevelView[] }>({
  ...aboutAgent('level'),
  label: 'Set the level',
  adminOnly: true,
  async load(visit) {
    const agent = await run(visit, agents.getAgent)
    return { ...agent, levels: (await run(visit, countAgents, { query: { owner: agent.owner.id } })).items }
  },
  title: ({ name }) => `Set the level of ${name}`,
  confirmation: () =>
    paragraphs(
      'The level that you set counts in place of the proofs, whether it is higher or lower. No wallet is needed. A lower level or limit ends the live tokens.',
    ),
  inputs: ({ levels = [], assignedLevel, trustLevel }) => [
    choiceInput(
      'trustLevel',
      'Level',
      levels.map((level) => [level.trustLevel, `${level.trustLevel}: ${dailyCapText(level)}`]),
      assignedLevel?.trustLevel ?? trustLevel,
    ),
    reasonInput(true),
  ],
  submit: (visit, body) => run(visit, agents.setAgentLevel, { body }).then(levelMessage),
})

const clear = defineForm<AgentView>({
  ...aboutAgent('clear-level'),
  label: 'Let the proofs decide',
  adminOnly: true,
  title: ({ name }) => `Let the proofs decide the level of ${name}?`,
  unavailable: (agent) =>
    ifRevoked(agent) || (!agent.assignedLevel && 'Its proofs decide its level already.'),
  confirmation: ({ assignedLevel }) =>
    paragraphs(
      `The admin set it to ${assignedLevel?.trustLevel}. Its proofs may give it a higher or a lower level.`,
    ),
  inputs: () => [reasonInput()],
  submit: (visit, body) => run(visit, agents.clearAgentLevel, { body }).then(levelMessage),
})

const certify = defineForm<AgentView>({
  ...aboutAgent('certify'),
  label: 'Certify for L4',
  adminOnly: true,
  title: ({ name }) => `Certify ${name}?`,
  unavailable: (agent) =>
    ifRevoked(agent) ||
    ((agent.trustLevel !== 'L3' || agent.assignedLevel !== null) &&
      'Only an agent that is L3 by its proofs can be certified.'),
  confirmation: () => paragraphs('Its next token is L4, with the limits of that level.'),
  inputs: () => [reasonInput()],
  submit: (visit, body) => run(visit, agents.certifyAgent, { body }).then(levelMessage),
})

const decertify = defineForm<AgentView>({
  ...aboutAgent('decertify'),
  label: 'Withdraw certification',
  adminOnly: true,
  danger: true,
  title: ({ name }) => `Withdraw the certification of ${name}?`,
  unavailable: (agent) => ifRevoked(agent) || (!agent.certified && 'The agent is not certified.'),
  confirmation: (agent, visit) =>
    paragraphs(
      'Its proofs then reach at most L3.',
      agent.trustLevel === 'L4' && !agent.assignedLevel && tokensEnd(visit),
    ),
  submit: (visit) => run(visit, agents.decertifyAgent).then(levelMessage),
})

export const LEVEL_FORMS = { set, clear, certify, decertify }
