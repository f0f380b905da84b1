import { ed25519 } from '@noble/curves/ed25519.js'
import { secp256k1 } from '@noble/curves/secp256k1.js'
import { keccak_256 } from '@noble/hashes/sha3.js'
import { base58, hex } from '@scure/base'
import { concatBytes, utf8 } from '@trustlatch/core/internal'
import type { Context } from '../io/context.js'
import { Failure } from '../io/failure.js'
import { nameOf, readText, squeeze, unwrap } from './text.js'

/** Signs a message as a wallet would, in the form that the authority takes. */
export type WalletSigner = (message: string) => string

/** EIP-191 `personal_sign`. */
function evmSigner(text: string): WalletSigner {
  const key = hex.decode(text.replace(/^0x/i, '').toLowerCase())
  if (!secp256k1.utils.isValidSecretKey(key)) throw new RangeError('not a key')
  return (message) => {
    const bytes = utf8(message)
    const digest = keccak_256(concatBytes([utf8(`\x19Ethereum Signed Message:\n${bytes.length}`), bytes]))
    const signed = secp256k1.sign(digest, key, { prehash: false, format: 'recovered' })
    const recovery = 27 + (signed[0] as number)
    return `0x${hex.encode(signed.subarray(1))}${recovery.toString(16)}`
  }
}

/** Solana's tools keep the 32 secret bytes followed by the 32 public ones, as a JSON list or in base58. */
function solanaSigner(text: string): WalletSigner {
  const pair = text.startsWith('[') ? Uint8Array.from(JSON.parse(text)) : base58.decode(text)
  if (pair.length !== 64) throw new RangeError('not a key pair')
  return (message) => base58.encode(ed25519.sign(utf8(message), pair.subarray(0, 32)))
}

/** Reads the private key of `account` from a file. No error repeats any of it. */
export async function readWalletKey(context: Context, file: string, account: string): Promise<WalletSigner> {
  if (/^(0x)?[\da-z]{64,}$|^\[/i.test(file)) {
    throw new Failure(
      'usage',
      "Give the name of the file that holds the wallet's key, or -, and not the key itself.",
    )
  }
  const text = squeeze(unwrap(await readText(context, file)))
  const isEvm = account.startsWith('eip155:')
  try {
    return isEvm ? evmSigner(text) : solanaSigner(text)
  } catch {
    const shape = isEvm
      ? 'an EVM key of 64 hex digits'
      : 'a Solana key pair of 64 bytes, as a JSON list or in base58'
    throw new Failure(
      'key_unreadable',
      `Cannot read a wallet's key from ${nameOf(file)}: it must hold ${shape}.`,
    )
  }
}
