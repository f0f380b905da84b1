import { refuse } from '@trustlatch/core/extend'
import { isObject } from '@trustlatch/core/internal'
import type { AssetTable } from '../assets.js'
import { GATEWAY_DOMAIN } from '../gateway.js'
import { V1_NETWORKS } from '../known-assets.js'
import type { Transfer } from '../payment.js'
import { readEip3009, readPermit2 } from './authorizations.js'
import { address } from './evm.js'
import {
  agree,
  encodedObject,
  type Fields,
  foldName,
  malformed,
  object,
  text,
  uint,
  unsupported,
} from './fields.js'
import { readSolana } from './solana.js'

const KINDS = ['authorization', 'permit2Authorization', 'transaction'] as const
/** Marks a payment by ERC-7710 delegation, whose payer and amount only a chain can tell. */
const DELEGATION = 'permissionContext'
/** The values of `assetTransferMethod` that go with those kinds. Solana's is `default`. */
const METHODS: readonly unknown[] = [undefined, 'eip3009', 'permit2', 'default']

/** What the payment says of itself outside its signature. Version 1 has no `accepted`. */
interface Offer {
  scheme: string
  network: string
  accepted?: Fields
}

function offerOfV1(envelope: Fields): Offer {
  const name = text(envelope.network, 'network')
  if (!Object.hasOwn(V1_NETWORKS, name)) throw unsupported('a payment on this network')
  return { scheme: text(envelope.scheme, 'scheme'), network: V1_NETWORKS[name] as string }
}

function offerOfV2(envelope: Fields): Offer {
  const accepted = object(envelope.accepted, 'accepted')
  for (const name of ['scheme', 'network']) agree((envelope[name] ?? accepted[name]) === accepted[name], name)
  return { scheme: text(accepted.scheme, 'scheme'), network: text(accepted.network, 'network'), accepted }
}

function readPayload({ scheme, network, accepted }: Offer, envelope: Fields, assets: AssetTable): Transfer {
  const isEvm = /^eip155:[1-9]\d{0,15}$/.test(network)
  if (!isEvm && !network.startsWith('solana:')) throw unsupported('a payment on this network')
  if (scheme !== 'exact' && !(scheme === 'upto' && isEvm && accepted))
    throw unsupported('a payment of this scheme')
  if (!METHODS.includes(object(accepted?.extra ?? {}, 'extra').assetTransferMethod ?? undefined))
    throw unsupported('a payment by this transfer method')

  const payload = object(envelope.payload, 'payload')
  const names = Object.keys(payload).map(foldName)
  const [kind, ...decoys] = [...KINDS, DELEGATION].filter((name) => names.includes(foldName(name)))
  if (!kind) throw malformed('payload', `an object with one of ${KINDS.join(', ')}`)
  if (decoys.length > 0) throw refuse('malformed_request', 'The payment holds more than one authorization.')
  if (kind === DELEGATION) throw unsupported('a payment by delegation')
  agree(isEvm === (kind !== 'transaction'), 'network')
  if (kind === 'transaction')
    return readSolana(network, payload.transaction, accepted && text(accepted.payTo, 'payTo'), assets)

  const signed = { network, authorization: object(payload[kind], kind), signature: payload.signature }
  if (kind === 'permit2Authorization') return readPermit2(signed, scheme === 'upto', assets)
  agree(scheme === 'exact', 'scheme')
  if (!accepted) return readEip3009(signed, assets.defaultOn(network), assets)
  return readEip3009(signed, address(accepted.asset, 'asset'), assets, true)
}

/** A server refuses a payment that leaves out its own offer's flow, or mppx's route binding. */
function saysItSettlesFirst({ extensions }: Fields, { accepted }: Offer): boolean {
  const { paymentFlow, name } = object(accepted?.extra ?? {}, 'extra')
  const isForMppx = isObject(extensions) && 'mppx' in extensions
  return isForMppx || (paymentFlow ?? 'authorization') !== 'authorization' || name === GATEWAY_DOMAIN.name
}

/** `version` is the one that belongs in the header that carried `value`. */
export function readX402(value: string, version: 1 | 2, assets: AssetTable): Transfer {
  const envelope = encodedObject(value, 'header')
  // Told that it has version 1, a v2 server compares neither amount nor asset with its offer.
  if (envelope.x402Version !== version)
    throw malformed('x402Version', '2 in PAYMENT-SIGNATURE, and 1 in X-PAYMENT')
  const offer = version === 1 ? offerOfV1(envelope) : offerOfV2(envelope)
  const transfer = readPayload(offer, envelope, assets)

  const { accepted, network } = offer
  if (accepted) {
    const spell = network.startsWith('eip155:') ? address : text
    agree(uint(accepted.amount, 'amount') === transfer.amount, 'amount')
    agree(spell(accepted.asset, 'asset') === transfer.asset, 'asset')
    agree(spell(accepted.payTo, 'payTo') === transfer.payTo, 'recipient')
  }
  return { ...transfer, settlesFirst: transfer.settlesFirst === true || saysItSettlesFirst(envelope, offer) }
}
