import { refuse } from '@trustlatch/core/extend'
import { assertOption, checkKeys, isCount, isObject, type Money, toCurrency } from '@trustlatch/core/internal'
import { GATEWAYS } from './gateway.js'
import { STABLECOINS, STRIPE_DECIMALS } from './known-assets.js'

/** How an asset's atomic units count as money. */
export interface Asset {
  decimals: number
  /** The code that limits use, such as `'USD'`. */
  currency: string
  /** The token's EIP-712 domain. Without it the payer of an EIP-3009 payment stays unproven. */
  eip712?: { name: string; version: string }
}

const ASSET_KEY =
  /^(eip155:[1-9]\d{0,15}\/0x[\da-fA-F]{40}|solana:\w{1,32}\/[1-9A-HJ-NP-Za-km-z]{32,44}|stripe\/[a-z]{3})$/

/** Solana addresses are the only ones in which case matters. */
const fold = (key: string): string => (key.startsWith('solana:') ? key : key.toLowerCase())

function readAsset(key: string, asset: Asset): Asset {
  assertOption(
    ASSET_KEY.test(key),
    `the key "${key.slice(0, 100)}" of assets must look like 'eip155:8453/0x…', 'solana:<genesis hash>/<mint>' or 'stripe/brl'`,
  )
  const what = `assets['${key}']`
  checkKeys(asset, ['decimals', 'currency', 'eip712'], what)
  const { decimals, eip712 } = asset
  const currency = toCurrency(asset.currency)
  assertOption(isCount(decimals) && decimals <= 77, `${what}.decimals must be a whole number from 0 to 77`)
  assertOption(currency, `${what}.currency must be a code, such as 'USD'`)
  if (eip712 === undefined) return { decimals, currency }
  checkKeys(eip712, ['name', 'version'], `${what}.eip712`)
  assertOption(
    typeof eip712.name === 'string' && typeof eip712.version === 'string',
    `${what}.eip712 needs a name and a version, both strings`,
  )
  return { decimals, currency, eip712: { ...eip712 } }
}

/** The assets that can be valued. Decimals and domains come from here, never from a payment. */
export class AssetTable {
  readonly #assets = new Map<string, Asset>()
  readonly #defaults = new Map<string, string>()

  constructor(extra: Readonly<Record<string, Asset>> = {}) {
    assertOption(
      isObject(extra) && !(extra instanceof Map),
      "assets must be an object, such as { 'eip155:8453/0x…': { decimals: 6, currency: 'EUR' } }",
    )
    for (const [network, address, decimals, name, version] of STABLECOINS) {
      const domain = name && version ? { eip712: { name, version } } : {}
      this.#add(`${network}/${address}`, { decimals, currency: 'USD', ...domain })
      if (!this.#defaults.has(network)) this.#defaults.set(network, address)
    }
    for (const [network, { usdc }] of GATEWAYS)
      this.#add(`${network}/${usdc}`, { decimals: 6, currency: 'USD' })
    for (const [code, decimals] of Object.entries(STRIPE_DECIMALS))
      this.#add(`stripe/${code}`, { decimals, currency: code.toUpperCase() })
    for (const [key, asset] of Object.entries(extra)) this.#add(key, readAsset(key, asset))
  }

  #add(key: string, asset: Asset): void {
    // A token that is given another currency still has its domain.
    this.#assets.set(fold(key), { ...this.#assets.get(fold(key)), ...asset })
  }

  /** Refuses an asset that is not listed. */
  get(network: string, address: string): Asset {
    const asset = this.#assets.get(fold(`${network}/${address}`))
    if (!asset) throw refuse('payment_refused', 'This API does not know the asset of the payment.')
    return asset
  }

  /** The address of the token that an x402 v1 payment on `network` is in. */
  defaultOn(network: string): string {
    const address = this.#defaults.get(network)
    if (!address) throw refuse('payment_refused', 'This API knows no asset on the network of the payment.')
    return address
  }
}

/** Rounds up to millionths. The result is exact for any amount that the core will count. */
export function toMoney(amount: string, { decimals, currency }: Asset): Money {
  const unit = 10n ** BigInt(decimals)
  return { micros: Number((BigInt(amount) * 1_000_000n + unit - 1n) / unit), currency }
}
