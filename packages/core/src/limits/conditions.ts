import type { GuardedRequest } from '../extension.js'
import { refuse } from '../refusal.js'
import { withinHours } from './hours.js'
import { formatMicros, type Money } from './money.js'
import { inNetwork, parseAddress } from './networks.js'
import type { ParsedLimits } from './parse.js'

/** Applies the limits on when and from where an agent may call. */
export function checkCircumstances(
  { hours, networks, countries }: ParsedLimits,
  request: GuardedRequest,
  now: number,
): void {
  if (hours && !withinHours(hours, now))
    throw refuse('limit_exceeded', 'The agent may not call at this time.')
  if (!networks && !countries) return
  const { ip, country } = request.client()
  const address = networks && parseAddress(ip)
  if (networks && (address === undefined || !networks.some((network) => inNetwork(network, address)))) {
    throw refuse('limit_exceeded', 'The call is not known to come from a network that the agent may use.')
  }
  if (countries && !(typeof country === 'string' && countries.includes(country.toUpperCase()))) {
    throw refuse(
      'limit_exceeded',
      'The call is not known to come from a country that the agent may call from.',
    )
  }
}

/** Applies the limits on a single spend. */
export function checkSpend({ currency, maxAmount }: ParsedLimits, spend: Money): void {
  if (currency && currency !== spend.currency)
    throw refuse('limit_exceeded', `The agent may spend only ${currency}.`)
  if (maxAmount !== undefined && spend.micros > maxAmount) {
    throw refuse('limit_exceeded', `One call may spend at most ${formatMicros(maxAmount)} ${currency}.`)
  }
}
