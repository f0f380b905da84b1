// Addresses, EIP-712 digests and signatures, as far as the three kinds of signed message need them.
import { secp256k1 } from '@noble/curves/secp256k1.js'
import { keccak_256 } from '@noble/hashes/sha3.js'
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js'
import { concatBytes, utf8 } from '@trustlatch/core/internal'
import { hex } from './fields.js'

/** The one spelling (EIP-55) under which a wallet is scored, frozen and counted. */
function checksum(digits: string): string {
  const digest = bytesToHex(keccak_256(utf8(digits)))
  return `0x${digits.replace(/[a-f]/g, (letter, at) => (digest.charAt(at) >= '8' ? letter.toUpperCase() : letter))}`
}

export function address(value: unknown, name: string): string {
  return checksum(hex(value, name, 20).slice(2).toLowerCase())
}

/** A number, an address or a bytes32 as one word. */
export function word(value: string | number): Uint8Array {
  return hexToBytes(BigInt(value).toString(16).padStart(64, '0'))
}

export function hashText(text: string): Uint8Array {
  return keccak_256(utf8(text))
}

export function hashStruct(type: string, members: readonly Uint8Array[]): Uint8Array {
  return keccak_256(concatBytes([hashText(type), ...members]))
}

export interface Domain {
  name: string
  version?: string
  chainId: string
  verifyingContract?: string
}

export function typedDigest(
  { name, version, chainId, verifyingContract }: Domain,
  struct: Uint8Array,
): Uint8Array {
  const members = new Map([['string name', hashText(name)]])
  if (version !== undefined) members.set('string version', hashText(version))
  members.set('uint256 chainId', word(chainId))
  if (verifyingContract !== undefined) members.set('address verifyingContract', word(verifyingContract))
  const domain = hashStruct(`EIP712Domain(${[...members.keys()].join(',')})`, [...members.values()])
  return keccak_256(concatBytes([Uint8Array.of(0x19, 0x01), domain, struct]))
}

/**
 * Whether the key of `payer` signed `digest`. A contract wallet's signature (ERC-1271, ERC-6492) needs a chain, and
 * offline it cannot be told from a forgery: both are unproven.
 */
export function proofOf(payer: string, digest: Uint8Array, signature: Uint8Array): 'valid' | 'unproven' {
  const v = signature[64] as number
  if (signature.length !== 65 || ![0, 1, 27, 28].includes(v)) return 'unproven'
  try {
    const parsed = secp256k1.Signature.fromBytes(signature.subarray(0, 64), 'compact')
    // EIP-2: anyone can make the high twin of a signature, and the tokens refuse it.
    if (parsed.hasHighS()) return 'unproven'
    const key = parsed
      .addRecoveryBit(v % 27)
      .recoverPublicKey(digest)
      .toBytes(false)
    const signer = `0x${bytesToHex(keccak_256(key.subarray(1)).subarray(12))}`
    return signer === payer.toLowerCase() ? 'valid' : 'unproven'
  } catch {
    return 'unproven'
  }
}

export function signatureBytes(value: unknown): Uint8Array {
  return hexToBytes(hex(value, 'signature').slice(2))
}
