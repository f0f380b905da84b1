import { type Refusal, refuse } from '../refusal.js'
import type { Warn } from '../setup-warnings.js'
import type { Client, Limits } from '../types.js'
import { withinHours } from './hours.js'
import { formatMicros, type Money } from './money.js'
import { inNetwork, parseAddress } from './networks.js'
import type { ParsedLimits } from './parse.js'

export function limitExceeded(limit: keyof Limits, detail: string): Refusal {
  return refuse('limit_exceeded', detail, { limit })
}

/** Applies the limits on when and from where an agent may call. */
export function checkCircumstances(
  { hours, networks, countries }: ParsedLimits,
  request: { client(): Client },
  now: number,
  warn: Warn,
): void {
  if (hours && !withinHours(hours, now)) throw limitExceeded('hours', 'The agent may not call at this time.')
  if (!networks && !countries) return
  const { ip, country } = request.client()
  const address = networks && parseAddress(ip)
  if (networks && address === undefined) {
    warn(
      'a limit on networks refused a call whose address is not known. The option client must return { ip } ' +
        'with one address, and no port or list. For example, on Express: client: (req) => ({ ip: req.ip })',
    )
  }
  if (networks && (address === undefined || !networks.some((network) => inNetwork(network, address)))) {
    throw limitExceeded('networks', 'The call is not known to come from a network that the agent may use.')
  }
  if (countries && !(typeof country === 'string' && country.length === 2)) {
    warn(
      'a limit on countries refused a call whose country is not known. The option client must return { country } ' +
        "with a two-letter code, such as 'DE'",
    )
  }
  if (countries && !(typeof country === 'string' && countries.includes(country.toUpperCase()))) {
    throw limitExceeded(
      'countries',
      'The call is not known to come from a country that the agent may call from.',
    )
  }
}

/** Applies the limits on a single spend. */
export function checkAmount({ currency, maxAmount }: ParsedLimits, amount: Money): void {
  if (currency && currency !== amount.currency)
    throw limitExceeded('currency', `The agent may spend only ${currency}.`)
  if (maxAmount !== undefined && amount.micros > maxAmount)
    throw limitExceeded('maxAmount', `One call may spend at most ${formatMicros(maxAmount)} ${currency}.`)
}
