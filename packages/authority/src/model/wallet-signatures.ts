import { ed25519 } from '@noble/curves/ed25519.js'
import { secp256k1 } from '@noble/curves/secp256k1.js'
import { keccak_256 } from '@noble/hashes/sha3.js'
import { base58, hex } from '@scure/base'
import { concatBytes, utf8 } from '@trustlatch/core/internal'

/** EIP-191 `personal_sign`. A contract wallet cannot be checked without a chain, so it proves nothing. */
function signedByEvm(address: string, message: Uint8Array, signature: string): boolean {
  const [, compact, v] = /^0x([\da-f]{128})(00|01|1b|1c)$/.exec(signature.toLowerCase()) ?? []
  if (!compact || !v) return false
  const digest = keccak_256(concatBytes([utf8(`\x19Ethereum Signed Message:\n${message.length}`), message]))
  const point = secp256k1.Signature.fromHex(compact, 'compact')
    .addRecoveryBit(Number.parseInt(v, 16) % 27)
    .recoverPublicKey(digest)
  return (
    `0x${hex.encode(keccak_256(point.toBytes(false).subarray(1)).subarray(12))}` === address.toLowerCase()
  )
}

/** Strict verification: under ZIP 215, anyone can sign for an address of small order, such as the system program. */
function signedBySolana(address: string, message: Uint8Array, signature: string): boolean {
  const key = base58.decode(address)
  if (ed25519.Point.fromBytes(key).isSmallOrder()) return false
  return ed25519.verify(base58.decode(signature), message, key, { zip215: false })
}

export function isSignedBy(account: string, message: string, signature: string): boolean {
  const [namespace, , address = ''] = account.split(':')
  try {
    return (namespace === 'eip155' ? signedByEvm : signedBySolana)(address, utf8(message), signature)
  } catch {
    return false
  }
}
