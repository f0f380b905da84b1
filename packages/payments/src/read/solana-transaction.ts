// Solana's wire format, legacy and version 0.
import { malformed, unsupported } from './fields.js'

export interface Instruction {
  /** Positions in `keys`, or beyond it in a lookup table, which only the chain has. */
  program: number
  accounts: Uint8Array
  data: Uint8Array
}

export interface SolanaTransaction {
  /** One for each of the first `keys`. */
  signatures: Uint8Array[]
  /** The bytes that they sign. */
  message: Uint8Array
  keys: Uint8Array[]
  instructions: Instruction[]
}

export function parseSolanaTransaction(bytes: Uint8Array | undefined): SolanaTransaction {
  const damaged = () => malformed('transaction', 'a Solana transaction in base64')
  if (!bytes) throw damaged()
  let offset = 0

  const take = (size: number): Uint8Array => {
    if (offset + size > bytes.length) throw damaged()
    offset += size
    return bytes.subarray(offset - size, offset)
  }
  const byte = (): number => take(1)[0] as number
  // A compact-u16. Two bytes count further than a header can hold.
  const length = (): number => {
    const low = byte()
    if (low < 0x80) return low
    const high = byte()
    if (high === 0 || high >= 0x80) throw damaged()
    return (low & 0x7f) | (high << 7)
  }
  const list = <T>(read: () => T): T[] => Array.from({ length: length() }, read)

  const signatures = list(() => take(64))
  const message = bytes.subarray(offset)
  const first = byte()
  if (first > 0x80) throw unsupported('this version of a Solana transaction')
  const versioned = first === 0x80
  const signers = versioned ? byte() : first
  take(2) // How many accounts are read-only.
  const keys = list(() => take(32))
  take(32) // The recent block hash.
  const instructions = list(() => ({ program: byte(), accounts: take(length()), data: take(length()) }))
  if (versioned) list(() => [take(32), take(length()), take(length())]) // The lookup tables.
  if (offset !== bytes.length || signers !== signatures.length) throw damaged()
  return { signatures, message, keys, instructions }
}
