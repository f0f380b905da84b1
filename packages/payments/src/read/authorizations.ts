// The two ways in which an EVM wallet authorises a transfer: EIP-3009 and Permit2.
import type { AssetTable } from '../assets.js'
import { GATEWAY_DOMAIN, GATEWAYS } from '../gateway.js'
import type { Transfer } from '../payment.js'
import { address, hashStruct, proofOf, signatureBytes, typedDigest, word } from './evm.js'
import { agree, type Fields, hex, object, uint } from './fields.js'

const TRANSFER =
  'TransferWithAuthorization(address from,address to,uint256 value,uint256 validAfter,uint256 validBefore,bytes32 nonce)'
const PERMIT =
  'PermitWitnessTransferFrom(TokenPermissions permitted,address spender,uint256 nonce,uint256 deadline,Witness witness)'
const PERMISSIONS = 'TokenPermissions(address token,uint256 amount)'
const EXACT_WITNESS = 'Witness(address to,uint256 validAfter)'
const UPTO_WITNESS = 'Witness(address to,address facilitator,uint256 validAfter)'
const PERMIT2 = '0x000000000022D473030F116dDEE9F6B43aC78BA3'

interface Signed {
  /** `eip155:` and a chain id. */
  network: string
  authorization: Fields
  signature: unknown
}

const chainIdOf = (network: string): string => network.slice('eip155:'.length)

/**
 * The message does not name `asset`, but its domain does: under any other asset the payer is unproven. With
 * `mayUseGateway`, Circle Gateway's domain is tried too.
 */
export function readEip3009(
  { network, authorization, signature }: Signed,
  asset: string,
  assets: AssetTable,
  mayUseGateway = false,
): Transfer {
  const payer = address(authorization.from, 'from')
  const payTo = address(authorization.to, 'to')
  const amount = uint(authorization.value, 'value')
  const validAfter = uint(authorization.validAfter, 'validAfter')
  const validBefore = uint(authorization.validBefore, 'validBefore')
  const nonce = hex(authorization.nonce, 'nonce', 32)
  const bytes = signatureBytes(signature)
  const unit = assets.get(network, asset)

  const domain = unit.eip712 && { ...unit.eip712, chainId: chainIdOf(network), verifyingContract: asset }
  const struct = hashStruct(TRANSFER, [payer, payTo, amount, validAfter, validBefore, nonce].map(word))
  const proof = domain ? proofOf(payer, typedDigest(domain, struct), bytes) : 'unproven'
  const transfer: Transfer = {
    network,
    asset,
    amount,
    payer,
    payTo,
    proof,
    unit,
    expiresAt: Number(validBefore),
  }

  // Circle's middleware ignores what the payment says of its domain and its asset, so only the signature can tell.
  const gateway = mayUseGateway && proof !== 'valid' && GATEWAYS.get(network)
  if (!gateway) return transfer
  const gatewayDomain = {
    ...GATEWAY_DOMAIN,
    chainId: chainIdOf(network),
    verifyingContract: gateway.contract,
  }
  if (proofOf(payer, typedDigest(gatewayDomain, struct), bytes) !== 'valid') return transfer
  agree(asset.toLowerCase() === gateway.usdc.toLowerCase(), 'asset')
  return { ...transfer, proof: 'valid', settlesFirst: true }
}

export function readPermit2(
  { network, authorization, signature }: Signed,
  upto: boolean,
  assets: AssetTable,
): Transfer {
  const permitted = object(authorization.permitted, 'permitted')
  const witness = object(authorization.witness, 'witness')
  const payer = address(authorization.from, 'from')
  const asset = address(permitted.token, 'token')
  const amount = uint(permitted.amount, 'amount')
  const payTo = address(witness.to, 'to')
  const deadline = uint(authorization.deadline, 'deadline')
  const { nonce } = authorization

  const witnessType = upto ? UPTO_WITNESS : EXACT_WITNESS
  const facilitator = upto ? [address(witness.facilitator, 'facilitator')] : []
  const struct = hashStruct(PERMIT + PERMISSIONS + witnessType, [
    hashStruct(PERMISSIONS, [asset, amount].map(word)),
    word(address(authorization.spender, 'spender')),
    word(
      typeof nonce === 'string' && nonce.startsWith('0x') ? hex(nonce, 'nonce', 32) : uint(nonce, 'nonce'),
    ),
    word(deadline),
    hashStruct(witnessType, [payTo, ...facilitator, uint(witness.validAfter, 'validAfter')].map(word)),
  ])
  const bytes = signatureBytes(signature)
  const unit = assets.get(network, asset)
  const domain = { name: 'Permit2', chainId: chainIdOf(network), verifyingContract: PERMIT2 }
  const proof = proofOf(payer, typedDigest(domain, struct), bytes)
  return { network, asset, amount, payer, payTo, proof, unit, expiresAt: Number(deadline) }
}
