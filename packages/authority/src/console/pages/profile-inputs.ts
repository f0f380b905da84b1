import { formatMoney } from '@trustlatch/ui/internal'
import { isCapAboveLevel } from '../../model/attention.js'
import type { AgentView } from '../../schemas/views.js'
import { checkInput, countInput, type FormInput, listInput, moneyInput, textInput } from '../kit/inputs.js'

/** The fields of what an owner decides about an agent. Without `agent`, they are those of a new one. */
export function profileInputs(
  currency: string,
  grantable: readonly string[],
  agent?: AgentView,
): FormInput[] {
  const scopes = agent && [...agent.scopes, ...agent.withheldScopes].sort()
  const mayGrant = `Separated by spaces. The owner may grant: ${grantable.join(' ') || 'none'}`
  return [
    textInput('name', 'Name', { initial: agent?.name, required: true }),
    listInput('scopes', 'Scopes', scopes, mayGrant),
    listInput(
      'capabilities',
      'Capabilities',
      agent?.capabilities,
      'For the directory, such as: invoicing refunds',
    ),
    moneyInput('dailyCap', 'Daily cap', currency, {
      initial: agent?.ownerCap ?? '',
      hint: "It applies where it is below the level's cap. Leave it empty for the level's own.",
    }),
    countInput(
      'maxDepth',
      'Delegation depth',
      agent?.maxDepth ?? 0,
      4,
      'How many delegations may follow its token.',
    ),
    checkInput('listed', 'List it in the public directory', agent?.listed),
  ]
}

/** Why the cap in force is lower than the one that was entered, if it is. */
export function capExplanation(agent: AgentView): string | false {
  const { ownerCap, dailyCap, currency, trustLevel } = agent
  return (
    isCapAboveLevel(agent) &&
    `Its own cap of ${formatMoney(ownerCap ?? '', currency)} is above the ${formatMoney(dailyCap, currency)} that ${trustLevel} allows, so the level's cap applies.`
  )
}
