import type { AgentRequest, CheckContext } from '@trustlatch/core'
import { refuse } from '@trustlatch/core/extend'
import { credentialHeader, isObject, PAYMENT_HEADERS } from '@trustlatch/core/internal'
import type { AssetTable } from '../assets.js'
import type { Reading } from '../payment.js'
import { malformed, unsupported } from './fields.js'
import { readMpp } from './mpp.js'
import { readX402 } from './x402.js'

type Carrier = Pick<AgentRequest, 'headers'>

/** mppx finds its scheme after any comma, in any case, and before any white space. */
const SCHEME = /^payment(\s+|$)/i

const partsOf = (value: string): string[] => value.split(',').map((part) => part.trim())

/** Every payment on the request. Each server reads a different one of several, so none can be passed over. */
function findPayments({ headers }: Carrier): { header: string; value: string }[] {
  const authorizations = partsOf(headers.get('authorization') ?? '').filter((part) => SCHEME.test(part))
  return [
    ...PAYMENT_HEADERS.flatMap((header) =>
      partsOf(headers.get(header) ?? '').map((value) => ({ header, value })),
    ),
    ...authorizations.map((value) => ({ header: 'authorization', value })),
  ].filter(({ value }) => value !== '')
}

/** Where mppx and x402 put a payment in an MCP message. */
const MCP_PAYMENTS = ['org.paymentauth/credential', 'x402/payment']

/** Such a payment is not read, and must not pass for none: it would settle outside every limit. */
export function refuseMcpPayments({ locals }: CheckContext): void {
  for (const message of [locals.mcpMessage].flat()) {
    const meta = isObject(message) && isObject(message.params) && message.params._meta
    if (isObject(meta) && MCP_PAYMENTS.some((name) => name in meta))
      throw unsupported('a payment inside an MCP message')
  }
}

export function hasPayment(request: Carrier): boolean {
  return findPayments(request).length > 0
}

/**
 * Reads the request's payment, if it has one, and checks the payer's signature offline. Whether the payment is
 * funded, unspent and what the route asked for is left to the payment middleware.
 */
export function readPayment(request: Carrier, assets: AssetTable): Reading | undefined {
  const found = findPayments(request)
  if (!found[0]) return undefined
  for (const header of new Set(found.map(({ header }) => header))) credentialHeader(request, header)
  if (found.length > 1)
    throw refuse('malformed_request', 'The request carries more than one payment. Send one.')

  const { header, value } = found[0]
  if (header === 'payment-signature' || header === 'x-payment')
    return { protocol: 'x402', header, ...readX402(value, header === 'x-payment' ? 1 : 2, assets) }
  if (!SCHEME.test(value)) throw malformed('header', 'of the Payment scheme')
  return { protocol: 'mpp', header, ...readMpp(value.replace(SCHEME, ''), assets) }
}
