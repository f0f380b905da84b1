import type { AssetTable } from '../assets.js'
import type { Payment, Transfer } from '../payment.js'
import { type Charge, type MppCredential, readCharge } from './charge.js'
import { address, hashStruct, hashText, proofOf, signatureBytes, typedDigest, word } from './evm.js'
import { agree, type Fields, malformed, object, text, uint, unsupported } from './fields.js'
import { parseTempoTransaction } from './tempo-transaction.js'

const MAINNET = 4217
const MAX_SPLITS = 10
const PROOF = 'Proof(address account,string challengeId,string realm)'

interface Share {
  to: string
  amount: bigint
}

/** The parts of the amount that go to others than the main recipient. */
function readSplits({ splits = [] }: Fields): Share[] {
  if (!Array.isArray(splits) || splits.length > MAX_SPLITS)
    throw malformed('splits', `a list of at most ${MAX_SPLITS}`)
  return splits.map((split) => {
    const { recipient, amount } = object(split, 'split')
    return { to: address(recipient, 'recipient'), amount: BigInt(uint(amount, 'amount')) }
  })
}

/** A proof of the wallet, which stands in for a payment of nothing. */
function checkProof(
  { challenge, payload }: MppCredential,
  { amount, chainId, claimed }: Charge,
): Payment['proof'] {
  agree(amount === '0', 'amount')
  if (!claimed) throw malformed('source', 'given with a proof')
  const struct = hashStruct(PROOF, [
    word(claimed),
    hashText(text(challenge.id, 'id')),
    hashText(text(challenge.realm, 'realm')),
  ])
  return proofOf(
    claimed,
    typedDigest({ name: 'MPP', version: '3', chainId }, struct),
    signatureBytes(payload.signature),
  )
}

/** Whether the claimed payer signed a transaction that makes exactly the transfers asked for. */
function isSignedTransaction(payload: Fields, charge: Charge, splits: readonly Share[]): boolean {
  const transaction = parseTempoTransaction(signatureBytes(payload.signature))
  // With no transfer of its own it pays through a contract, and only the chain can tell what that does.
  if (!transaction || transaction.transfers.length === 0) return false
  agree(transaction.chainId === BigInt(charge.chainId), 'network')

  const rest = splits.reduce((left, { amount }) => left - amount, BigInt(charge.amount))
  const asked = [{ to: charge.payTo, amount: rest }, ...splits].map((share) => ({
    ...share,
    token: charge.asset,
  }))
  const spell = (transfers: typeof asked): string =>
    transfers
      .map(({ token, to, amount }) => `${token} ${to} ${amount}`.toLowerCase())
      .sort()
      .join()
  agree(spell(transaction.transfers) === spell(asked), 'transfers')
  // Any signature recovers to some address, so only a claim that was made can be proven.
  return !!charge.claimed && proofOf(charge.claimed, transaction.digest, transaction.signature) === 'valid'
}

export function readTempo(credential: MppCredential, assets: AssetTable): Transfer {
  const { payload } = credential
  const type = text(payload.type, 'type')
  if (!['proof', 'transaction', 'hash', 'zone'].includes(type))
    throw unsupported('a Tempo payment of this type')
  const charge = readCharge(credential, MAINNET)
  const { asset, amount, payTo, claimed } = charge
  const splits = readSplits(charge.details)
  const network = `eip155:${charge.chainId}`
  const unit = assets.get(network, asset)

  let proof: Payment['proof'] = claimed ? 'unproven' : 'none'
  if (type === 'proof') proof = checkProof(credential, charge)
  else if (type === 'transaction' && isSignedTransaction(payload, charge, splits)) proof = 'valid'
  return {
    network,
    asset,
    amount,
    payer: claimed ?? null,
    payTo,
    proof,
    unit,
    alsoTo: splits.map(({ to }) => to),
  }
}
