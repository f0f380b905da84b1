import { ed25519 } from '@noble/curves/ed25519.js'
import { sha256 } from '@noble/hashes/sha2.js'
import { base58 } from '@scure/base'
import { refuse } from '@trustlatch/core/extend'
import { concatBytes, utf8 } from '@trustlatch/core/internal'
import type { AssetTable } from '../assets.js'
import type { Transfer } from '../payment.js'
import { agree, decodeBase64, malformed, unsupported } from './fields.js'
import { parseSolanaTransaction } from './solana-transaction.js'

const TOKEN_PROGRAMS = [
  'TokenkegQfeZyiNwAJbNbGKPFXCWuBvf9Ss623VQ5DA',
  'TokenzQdBNbLqP5VEhdkAS6EPFLC1PHnBqCXEpPxuEb',
]
/** Fees, memos, and the assertions that some wallets add. Any other program could move money out of our sight. */
const HARMLESS_PROGRAMS = [
  'ComputeBudget111111111111111111111111111111',
  'MemoSq4gqABAXKb96qnH8TysNcWxMyWCqXgDLGmfcHr',
  'L2TExMFKdjpN9kozasaurPirfHy9P8sbXoAN1qA3S95',
]
const ASSOCIATED_TOKEN_PROGRAM = 'ATokenGPvbdGVxr1b2hvZbsiqW5xWH25efTNsLJA8knL'
const TRANSFER_CHECKED = 12

function decodeAddress(value: string, name: string): Uint8Array {
  const bytes = /^[1-9A-HJ-NP-Za-km-z]{32,44}$/.test(value) ? base58.decode(value) : undefined
  if (bytes?.length !== 32) throw malformed(name, 'a Solana address')
  return bytes
}

/** An owner's associated token account: the first of these hashes that is no point on the curve. */
function tokenAccountOf(owner: Uint8Array, program: Uint8Array, mint: Uint8Array): string | undefined {
  const tail = [base58.decode(ASSOCIATED_TOKEN_PROGRAM), utf8('ProgramDerivedAddress')]
  for (let bump = 255; bump > 0; bump--) {
    const candidate = sha256(concatBytes([owner, program, mint, Uint8Array.of(bump), ...tail]))
    if (!ed25519.utils.isValidPublicKey(candidate, true)) return base58.encode(candidate)
  }
  return undefined
}

/**
 * Reads the one `TransferChecked` of a transaction. It names the recipient's token account, so `owner` is believed
 * only if that account derives from it. Without an `owner`, `payTo` is the token account.
 */
export function readSolana(
  network: string,
  transaction: unknown,
  owner: string | undefined,
  assets: AssetTable,
): Transfer {
  const { signatures, message, keys, instructions } = parseSolanaTransaction(decodeBase64(transaction))
  const keyAt = (position: number): Uint8Array => {
    const key = keys[position]
    if (!key) throw unsupported('a Solana transfer whose accounts are in a lookup table')
    return key
  }
  const moving = instructions.filter(
    ({ program }) => !HARMLESS_PROGRAMS.includes(base58.encode(keyAt(program))),
  )
  const [transfer] = moving
  const arePlain = moving.every(
    ({ program, data }) =>
      TOKEN_PROGRAMS.includes(base58.encode(keyAt(program))) && data[0] === TRANSFER_CHECKED,
  )
  if (!transfer || !arePlain) throw unsupported('a Solana transaction that is not a plain TransferChecked')
  if (moving.length > 1) throw refuse('malformed_request', 'The transaction holds more than one transfer.')
  const { program, accounts, data } = transfer
  if (data.length !== 10 || accounts.length < 4) throw malformed('transfer', 'a whole TransferChecked')

  const [, mint, destination, authority] = [...accounts] as [number, number, number, number]
  const asset = base58.encode(keyAt(mint))
  const unit = assets.get(network, asset)
  let payTo = base58.encode(keyAt(destination))
  if (owner !== undefined) {
    agree(tokenAccountOf(decodeAddress(owner, 'payTo'), keyAt(program), keyAt(mint)) === payTo, 'recipient')
    payTo = owner
  }
  const signature = signatures[authority]
  const isSigned = signature && ed25519.verify(signature, message, keyAt(authority), { zip215: false })
  return {
    network,
    asset,
    amount: String(new DataView(data.buffer, data.byteOffset, data.length).getBigUint64(1, true)),
    payer: base58.encode(keyAt(authority)),
    payTo,
    proof: isSigned ? 'valid' : 'unproven',
    unit,
  }
}
