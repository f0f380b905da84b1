import { keccak_256 } from '@noble/hashes/sha3.js'
import { bytesToHex } from '@noble/hashes/utils.js'
import { concatBytes } from '@trustlatch/core/internal'
import { itemsOf, joinRlp, type RlpItem, splitRlp } from './rlp.js'

const TYPE = 0x76
/** The same fields, as a sender hands them to whoever pays the fee. */
const SPONSORED_TYPE = 0x78
const [CHAIN_ID, CALLS, FEE_TOKEN, FEE_PAYER] = [0, 4, 10, 11]
/** `transfer(address,uint256)` and `transferWithMemo(address,uint256,bytes32)`. */
const TRANSFER = /^(?:a9059cbb|95777d59)0{24}([\da-f]{40})([\da-f]{64})/

export interface TempoTransaction {
  chainId: bigint
  /** Addresses are in lower case. */
  transfers: { token: string; to: string; amount: bigint }[]
  /** What the sender signed. */
  digest: Uint8Array
  signature: Uint8Array
}

const toHex = (item: RlpItem | undefined): string => (item ? bytesToHex(item.content) : '')

function transfersOf(call: RlpItem): TempoTransaction['transfers'] {
  const [token, , data] = itemsOf(call) ?? []
  const match = TRANSFER.exec(toHex(data))
  return match ? [{ token: `0x${toHex(token)}`, to: `0x${match[1]}`, amount: BigInt(`0x${match[2]}`) }] : []
}

/** Gives `undefined` for anything but a signed transaction of Tempo's own type. */
export function parseTempoTransaction(bytes: Uint8Array): TempoTransaction | undefined {
  if (bytes[0] !== TYPE && bytes[0] !== SPONSORED_TYPE) return undefined
  const [list, ...rest] = splitRlp(bytes.subarray(1)) ?? []
  const fields = itemsOf(list) ?? []
  const signature = fields.pop()
  const calls = itemsOf(fields[CALLS])
  // A fourteenth field authorises an access key.
  if (rest.length > 0 || !signature || !calls || (fields.length !== 13 && fields.length !== 14))
    return undefined

  const signed = fields.map(({ encoded }) => encoded)
  // A sponsored sender signs neither the sponsor nor the token in which the fee is paid.
  if (toHex(fields[FEE_PAYER]) !== '') {
    signed[FEE_TOKEN] = Uint8Array.of(0x80)
    signed[FEE_PAYER] = Uint8Array.of(0x00)
  }
  return {
    chainId: BigInt(`0x0${toHex(fields[CHAIN_ID])}`),
    transfers: calls.flatMap(transfersOf),
    digest: keccak_256(concatBytes([Uint8Array.of(TYPE), joinRlp(signed)])),
    signature: signature.content,
  }
}
