import type { AssetTable } from '../assets.js'
import type { Transfer } from '../payment.js'
import { readEip3009 } from './authorizations.js'
import { type MppCredential, readCharge } from './charge.js'
import { agree, encodedObject, object, text, uint, unsupported } from './fields.js'
import { readTempo } from './tempo.js'

function readEvm(credential: MppCredential, assets: AssetTable): Transfer {
  const { payload } = credential
  if (text(payload.type, 'type') !== 'authorization') throw unsupported('an EVM payment of this type')
  const { chainId, asset, amount, payTo, claimed } = readCharge(credential)
  const signed = { network: `eip155:${chainId}`, authorization: payload, signature: payload.signature }
  const transfer = readEip3009(signed, asset, assets)
  agree(transfer.amount === amount, 'amount')
  agree(transfer.payTo === payTo, 'recipient')
  agree(claimed === undefined || transfer.payer === claimed, 'payer')
  return transfer
}

/** Only Stripe knows whose token this is, so `source` is not read. */
function readStripe({ request, payload }: MppCredential, assets: AssetTable): Transfer {
  text(payload.spt, 'spt')
  const asset = text(request.currency, 'currency').toLowerCase()
  const amount = uint(request.amount, 'amount')
  return {
    network: null,
    asset,
    amount,
    payer: null,
    payTo: null,
    proof: 'none',
    unit: assets.get('stripe', asset),
  }
}

const METHODS = new Map([
  ['evm', readEvm],
  ['tempo', readTempo],
  ['stripe', readStripe],
])

/** `value` is what follows the name of the `Payment` scheme. */
export function readMpp(value: string, assets: AssetTable): Transfer {
  const { challenge: offered, payload, source } = encodedObject(value, 'header')
  const challenge = object(offered, 'challenge')
  const read = METHODS.get(text(challenge.method, 'method'))
  if (!read) throw unsupported('a payment by this method')
  // A session or a subscription moves other amounts than the one that it names.
  if (text(challenge.intent, 'intent') !== 'charge')
    throw unsupported('a payment with another intent than charge')

  const request = encodedObject(challenge.request, 'request')
  const transfer = read(
    { challenge, request, payload: object(payload, 'payload'), source: source ?? undefined },
    assets,
  )
  const expires = typeof challenge.expires === 'string' ? Date.parse(challenge.expires) / 1000 : Number.NaN
  return { expiresAt: Number.isNaN(expires) ? undefined : expires, ...transfer, settlesFirst: true }
}
