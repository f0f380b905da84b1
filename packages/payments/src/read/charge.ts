import { isCount } from '@trustlatch/core/internal'
import { address } from './evm.js'
import { agree, type Fields, malformed, object, uint } from './fields.js'

/** An MPP credential with its `request` decoded. The server's HMAC, which it checks itself, binds the challenge. */
export interface MppCredential {
  challenge: Fields
  request: Fields
  payload: Fields
  source: unknown
}

/** What a challenge on an EVM chain asks for. */
export interface Charge {
  chainId: string
  asset: string
  amount: string
  payTo: string
  details: Fields
  /** The address in `source`, which nothing has authenticated. */
  claimed: string | undefined
}

/** `defaultChain` is for a method whose challenge may leave the chain out. */
export function readCharge({ request, source }: MppCredential, defaultChain?: number): Charge {
  const details = object(request.methodDetails ?? {}, 'methodDetails')
  const did = typeof source === 'string' ? /^did:pkh:eip155:([1-9]\d{0,15}):([^:]+)$/.exec(source) : null
  if (source !== undefined && !did) throw malformed('source', 'did:pkh:eip155:<chain>:<address>')
  const chainId = details.chainId ?? (defaultChain && did ? Number(did[1]) : defaultChain)
  if (!isCount(chainId, 1)) throw malformed('chainId', 'a whole number above 0')
  agree(!did || did[1] === String(chainId), 'network')
  return {
    chainId: String(chainId),
    asset: address(request.currency, 'currency'),
    amount: uint(request.amount, 'amount'),
    payTo: address(request.recipient, 'recipient'),
    details,
    claimed: did ? address(did[2], 'source') : undefined,
  }
}
