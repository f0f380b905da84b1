import { getCompiledTransactionMessageDecoder, getCompiledTransactionMessageEncoder } from '@solana/kit'
import fc from 'fast-check'
import { serializeErc6492Signature } from 'viem'
import { describe, expect, it } from 'vitest'
import { describeVectors, readVectors, runsOf } from '../../../test/support/needs.js'
import { mppTempo, TEMPO, x402Solana } from './support/chains.js'
import { createReader } from './support/gate.js'
import {
  accountOf,
  altered,
  encode,
  headersOf,
  MEGA_USD,
  mppEvm,
  mppStripe,
  NETWORK,
  newWallet,
  PATH_USD,
  SELLER,
  USDC,
  x402,
  x402v1,
} from './support/headers.js'
import { stayOffline } from './support/offline.js'

stayOffline()

const readHeaders = createReader()
const read = (payment) => readHeaders(headersOf(payment))
const wallet = newWallet()
const other = newWallet().address
const CENT = { value: '0.01', currency: 'USD' }

const MAKERS = {
  eip3009: () => x402(wallet),
  permit2: () => x402(wallet, { kind: 'permit2' }),
  upto: () => x402(wallet, { kind: 'upto' }),
  v1: () => x402v1(wallet),
  evm: () => mppEvm(wallet),
  tempo: () => mppTempo(wallet),
  sponsored: () => mppTempo(wallet, { feePayer: true }),
  proof: () => mppTempo(wallet, { amount: '0' }),
  stripe: () => mppStripe(),
  solana: async () => (await x402Solana()).payment,
}

describe('a sound payment', () => {
  it.each(['eip3009', 'permit2', 'upto', 'v1', 'evm'])('by %s has a proven payer', async (kind) => {
    expect(await read(await MAKERS[kind]())).toEqual({
      protocol: kind === 'evm' ? 'mpp' : 'x402',
      network: NETWORK,
      asset: USDC,
      amount: '10000',
      payer: wallet.address,
      payTo: SELLER,
      proof: 'valid',
      spend: CENT,
    })
  })

  it.each([
    ['a transaction', {}],
    ['a sponsored transaction', { feePayer: true }],
    ['a split transaction', { splits: [{ recipient: other, amount: '2500' }] }],
    ['a proof', { amount: '0' }],
  ])('on Tempo, as %s, has a proven payer', async (_, options) => {
    expect(await read(await mppTempo(wallet, options))).toMatchObject({
      network: TEMPO,
      asset: PATH_USD,
      amount: options.amount ?? '10000',
      payer: wallet.address,
      payTo: SELLER,
      proof: 'valid',
    })
  })

  it('on Solana is from the authority of the transfer, not the fee payer', async () => {
    const { payer, payment } = await x402Solana()
    const { network, asset, payTo } = payment.accepted
    expect(await read(payment)).toMatchObject({ network, asset, payer, payTo, proof: 'valid', spend: CENT })

    const v1 = await read({
      x402Version: 1,
      scheme: 'exact',
      network: 'solana-devnet',
      payload: payment.payload,
    })
    expect(v1).toMatchObject({ network, asset, payer, proof: 'valid', spend: CENT })
    expect(v1.payTo).not.toBe(payTo)
  })

  it.each([
    ['usd', { value: '2.5', currency: 'USD' }],
    ['jpy', { value: '250', currency: 'JPY' }],
  ])('by Stripe in %s counts minor units, and names nobody', async (currency, spend) => {
    expect(await read(mppStripe({ currency }))).toEqual({
      protocol: 'mpp',
      network: null,
      asset: currency,
      amount: '250',
      payer: null,
      payTo: null,
      proof: 'none',
      spend,
    })
  })

  it('has one spelling of each address', async () => {
    const payment = altered(await x402(wallet), {
      'payload.authorization.from': wallet.address.toLowerCase(),
      'accepted.asset': `0x${USDC.slice(2).toUpperCase()}`,
    })
    expect(await read(payment)).toMatchObject({ payer: wallet.address, asset: USDC, proof: 'valid' })
  })

  it('may spell its Permit2 nonce in hexadecimal', async () => {
    const payment = await MAKERS.permit2()
    const { permit2Authorization: permit } = payment.payload
    permit.nonce = `0x${BigInt(permit.nonce).toString(16).padStart(64, '0')}`
    expect((await read(payment)).proof).toBe('valid')
  })

  it('is rounded up to millionths', async () => {
    const payment = await x402(wallet, { kind: 'permit2', ...MEGA_USD, amount: '250000000000000001' })
    expect((await read(payment)).spend.value).toBe('0.250001')
  })

  it('may be in an asset that the options add', async () => {
    const extra = { name: 'Euro Coin', version: '1' }
    const headers = headersOf(await x402(wallet, { asset: other, amount: '150', extra }))
    const readWith = (more) =>
      createReader({
        assets: { [`${NETWORK}/${other.toLowerCase()}`]: { decimals: 2, currency: 'eur', ...more } },
      })(headers)
    expect(await readHeaders(headers)).toBe('payment_refused')
    expect(await readWith({ eip712: extra })).toMatchObject({
      proof: 'valid',
      spend: { value: '1.5', currency: 'EUR' },
    })
    expect((await readWith({})).proof).toBe('unproven')

    const readReais = createReader({ assets: { 'stripe/brl': { decimals: 2, currency: 'BRL' } } })
    expect((await readReais(headersOf(mppStripe({ currency: 'brl' })))).spend).toEqual({
      value: '2.5',
      currency: 'BRL',
    })
  })
})

describe('the payer is unproven', () => {
  it("with a contract wallet's signature", async () => {
    const payment = await x402(wallet)
    const signature = serializeErc6492Signature({
      address: other,
      data: '0x00',
      signature: payment.payload.signature,
    })
    expect(await read(altered(payment, { 'payload.signature': signature }))).toMatchObject({
      proof: 'unproven',
      spend: CENT,
    })
  })

  it('with the high twin of a signature', async () => {
    const payment = await x402(wallet)
    const { signature } = payment.payload
    const order = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n
    const s = (order - BigInt(`0x${signature.slice(66, 130)}`)).toString(16)
    payment.payload.signature = signature.slice(0, 66) + s + (signature.endsWith('1b') ? '1c' : '1b')
    expect((await read(payment)).proof).toBe('unproven')
  })

  it("when it signed under another domain than the table's", async () => {
    expect((await read(await x402(wallet, { extra: { name: 'Other', version: '2' } }))).proof).toBe(
      'unproven',
    )
  })

  it('when a Tempo payment is already on chain, or names no source', async () => {
    const payment = await mppTempo(wallet)
    const pushed = altered(payment, { payload: { type: 'hash', hash: `0x${'11'.repeat(32)}` } })
    expect(await read(pushed)).toMatchObject({ proof: 'unproven', payer: wallet.address, spend: CENT })
    expect(await read(altered(payment, { source: undefined }))).toMatchObject({
      proof: 'none',
      payer: null,
      spend: CENT,
    })
  })
})

describe('a request', () => {
  it.each([{}, { authorization: 'Bearer payment' }, { authorization: 'Payments abc' }, { 'x-payment': '' }])(
    'with %j has no payment',
    async (headers) => {
      expect(await readHeaders(headers)).toBeUndefined()
    },
  )

  it.each(['payment-signature', 'x-payment', 'payment-authorization', 'authorization'])(
    'is refused if %s is over 16 KiB, or junk',
    async (name) => {
      expect(await readHeaders({ [name]: `Payment ${'A'.repeat(16 * 1024 - 7)}` })).toBe('too_large')
      expect(await readHeaders({ [name]: `Payment ${'A'.repeat(16 * 1024 - 8)}` })).toBe('malformed_request')
    },
  )

  it('is refused if its payment repeats a key', async () => {
    const text = JSON.stringify(await x402(wallet)).replace('"value"', '"value":"999","value"')
    expect(await readHeaders({ 'payment-signature': btoa(text) })).toBe('malformed_request')
  })

  it('is refused if a payment is in the header of the other version', async () => {
    expect(await readHeaders({ 'payment-signature': encode(await x402v1(wallet)) })).toBe('malformed_request')
    expect(await readHeaders({ 'x-payment': encode(await x402(wallet)) })).toBe('malformed_request')
  })

  it.each([
    ['eip3009', { x402Version: 1 }],
    ['eip3009', { network: 'eip155:8453' }],
    ['eip3009', { 'accepted.payTo': other }],
    ['eip3009', { 'accepted.scheme': 'upto' }],
    ['eip3009', { 'accepted.amount': 10000 }],
    ['eip3009', { 'accepted.amount': '010000', 'payload.authorization.value': '010000' }],
    ['eip3009', { 'accepted.network': 'solana:EtWTRABZaYq6iMfeYKouRu166VU2xqa1' }],
    ['eip3009', { 'payload.transaction': null }],
    ['permit2', { 'accepted.asset': other }],
    ['upto', { 'accepted.amount': '1' }],
    ['solana', { 'accepted.amount': '1' }],
    ['solana', { 'accepted.payTo': '4zMMC9srt5Ri5X14GAgXhaHii3GnPAEERYPJgZJDncDU' }],
    ['evm', { 'challenge.request.amount': '1' }],
    ['evm', { 'challenge.request.recipient': other }],
    ['evm', { source: `did:pkh:${accountOf(wallet, 'eip155:8453')}` }],
    ['tempo', { 'challenge.request.amount': '1' }],
    ['tempo', { 'challenge.request.recipient': other }],
    ['tempo', { 'challenge.request.methodDetails.chainId': 4217, source: undefined }],
    ['proof', { 'challenge.request.amount': '1' }],
    ['proof', { source: undefined }],
    ['stripe', { 'challenge.request.amount': '-1' }],
  ])('is malformed with a %s payment changed by %j', async (kind, changes) => {
    expect(await read(altered(await MAKERS[kind](), changes))).toBe('malformed_request')
  })

  it.each([
    ['eip3009', { 'accepted.scheme': 'batch-settlement' }],
    ['eip3009', { 'accepted.network': 'stellar:pubnet' }],
    ['eip3009', { 'accepted.network': 'eip155:8453' }],
    ['v1', { network: 'constructor' }],
    ['v1', { network: 'sepolia' }],
    ['solana', { 'accepted.scheme': 'upto' }],
    ['evm', { 'challenge.method': 'lightning' }],
    ['evm', { 'payload.type': 'permit2' }],
    ['tempo', { 'challenge.intent': 'session' }],
    ['stripe', { 'challenge.request.currency': 'xyz' }],
  ])('cannot be checked with a %s payment changed by %j', async (kind, changes) => {
    expect(await read(altered(await MAKERS[kind](), changes))).toBe('payment_refused')
  })

  it.each([
    ['two transfers', (list) => [...list, list[2]], 'malformed_request'],
    ['no transfer', (list) => list.slice(0, 2), 'payment_refused'],
    ['an unknown program', (list) => [...list, { ...list[3], programAddressIndex: 0 }], 'payment_refused'],
    ['a looked-up account', (list) => [{ ...list[2], accountIndices: [2, 40, 3, 1] }], 'payment_refused'],
  ])('is refused with a Solana transaction that has %s', async (_, edit, code) => {
    const payment = await MAKERS.solana()
    const bytes = Buffer.from(payment.payload.transaction, 'base64')
    const message = getCompiledTransactionMessageDecoder().decode(bytes.subarray(129))
    const edited = getCompiledTransactionMessageEncoder().encode({
      ...message,
      instructions: edit(message.instructions),
    })
    payment.payload.transaction = Buffer.concat([bytes.subarray(0, 129), edited]).toString('base64')
    expect(await read(payment)).toBe(code)
  })

  it('is refused with an amount too large to count', async () => {
    expect(await read(await x402(wallet, { amount: String(2n ** 256n - 1n) }))).toBe('limit_exceeded')
  })
})

function pathsIn(value, prefix = '') {
  if (typeof value !== 'object' || value === null) return []
  return Object.keys(value).flatMap((name) => [prefix + name, ...pathsIn(value[name], `${prefix}${name}.`)])
}
const valueAt = (payment, path) => path.split('.').reduce((parent, name) => parent[name], payment)

/** A throw inside a check would show as `check_unavailable`. */
function expectVerdict(result) {
  if (typeof result === 'string')
    expect(['malformed_request', 'payment_refused', 'limit_exceeded']).toContain(result)
}

describe.each(Object.keys(MAKERS))('a mutated %s payment', (kind) => {
  it('gets a verdict whatever a member holds', async () => {
    const payment = await MAKERS[kind]()
    const paths = pathsIn(payment)
    const values = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.constantFrom(undefined, '0x', '__proto__', ...paths.map((path) => valueAt(payment, path))),
    )
    const property = fc.asyncProperty(fc.constantFrom(...paths), values, async (path, value) => {
      expectVerdict(await read(altered(payment, { [path]: value })))
    })
    await fc.assert(property, { numRuns: 60 })
  })

  it('gets a verdict whatever happens to the text of its header', async () => {
    const [[name, value]] = Object.entries(headersOf(await MAKERS[kind]()))
    const property = fc.asyncProperty(
      fc.nat(value.length),
      fc.nat(8),
      fc.string({ maxLength: 4 }),
      async (at, cut, text) => {
        expectVerdict(await readHeaders({ [name]: value.slice(0, at) + text + value.slice(at + cut) }))
      },
    )
    await fc.assert(property, { numRuns: 40 })
  })
})

describe('a payment with an altered signed field is never valid', () => {
  const inside = (prefix) => (path) => path.startsWith(prefix) && path !== 'payload.type'

  it.each([
    ['eip3009', inside('payload.authorization.')],
    ['v1', inside('payload.authorization.')],
    ['permit2', inside('payload.permit2Authorization.')],
    ['upto', inside('payload.permit2Authorization.')],
    ['evm', inside('payload.')],
    ['proof', (path) => ['challenge.id', 'challenge.realm', 'source'].includes(path)],
  ])('by %s, though its unsigned copies follow', async (kind, isSigned) => {
    const payment = await MAKERS[kind]()
    const leaves = pathsIn(payment).filter((path) => typeof valueAt(payment, path) === 'string')
    const property = fc.asyncProperty(
      fc.constantFrom(...leaves.filter(isSigned)),
      fc.nat(),
      fc.integer({ min: 1, max: 9 }),
      async (path, place, step) => {
        const before = valueAt(payment, path)
        const at = before.length - 1 - (place % Math.min(before.length, 40))
        const after = before.slice(0, at) + (((Number(before[at]) || 0) + step) % 10) + before.slice(at + 1)
        const copies = leaves.filter(
          (leaf) => valueAt(payment, leaf).endsWith(before) && (leaf === path || before.length > 4),
        )
        const result = await read(
          altered(
            payment,
            Object.fromEntries(copies.map((leaf) => [leaf, valueAt(payment, leaf).replace(before, after)])),
          ),
        )
        expectVerdict(result)
        expect(result.proof).not.toBe('valid')
      },
    )
    await fc.assert(property, { numRuns: 40 })
  })

  it.each([
    // The first 65 bytes end with the fee payer's empty signature, which nobody signs.
    ['solana', 'payload.transaction', 'base64', '', 65],
    ['tempo', 'payload.signature', 'hex', '0x', 1],
  ])('in a %s transaction', async (kind, path, encoding, prefix, from) => {
    const payment = await MAKERS[kind]()
    const bytes = Buffer.from(valueAt(payment, path).slice(prefix.length), encoding)
    const property = fc.asyncProperty(
      fc.integer({ min: from, max: bytes.length - 2 }),
      fc.integer({ min: 1, max: 255 }),
      async (at, mask) => {
        const changed = Buffer.from(bytes)
        changed[at] ^= mask
        const result = await read(altered(payment, { [path]: prefix + changed.toString(encoding) }))
        expectVerdict(result)
        expect(result.proof).not.toBe('valid')
      },
    )
    await fc.assert(property, { numRuns: runsOf(100) })
  })

  it('on another network', async () => {
    const payment = altered(await MAKERS.v1(), { network: 'base' })
    expect((await read(payment)).proof).toBe('unproven')
  })
})

describeVectors('the published payment vectors', () => {
  const vectors = ['x402', 'mpp', 'edited'].flatMap((name) => readVectors(`payments/${name}.json`).vectors)

  it.each(vectors)('$id', async ({ headers, now, expected }) => {
    const result = await createReader({}, { now: () => now * 1000 })(headers)
    if (expected.refuse) return expect(result).toBe('malformed_request')
    const { protocol, network, asset, amount, payer, payTo, proof } = expected
    expect(result).toMatchObject({ protocol, network, asset, amount, payer, payTo, proof })
  })
})

describe('what a facilitator might read differently', () => {
  it.each([
    ['Payload', 'payload'],
    ['payload.Authorization', 'payload.authorization'],
    ['payload.ſignature', 'payload.signature'],
    ['payload.authorization.FROM', 'payload.authorization.from'],
    ['accepted.networ\u212a', 'accepted.network'],
    ['payload.PERMIT2AUTHORIZATION', 'payload.authorization'],
  ])('refuses %s beside %s, since Go matches names without case', async (twin, path) => {
    const value = path.split('.').reduce((parent, name) => parent[name], await x402(newWallet()))
    expect(await read(altered(await x402(wallet), { [twin]: value }))).toBe('malformed_request')
  })

  it('leaves the names inside an extension alone', async () => {
    const extensions = { bazaar: { id: 1, ID: 2 } }
    expect((await read({ ...(await x402(wallet)), extensions })).proof).toBe('valid')
  })

  it('refuses an ERC-7710 delegation, alone or behind a decoy', async () => {
    const payment = await x402(wallet)
    const delegation = {
      delegationManager: SELLER,
      permissionContext: '0x01',
      delegator: newWallet().address,
    }
    expect(await read({ ...payment, payload: delegation })).toBe('payment_refused')
    expect(await read({ ...payment, payload: { ...payment.payload, ...delegation } })).toBe(
      'malformed_request',
    )
  })

  it('refuses a transfer method that it does not know, whatever the payload looks like', async () => {
    const by = async (method) =>
      read(altered(await x402(wallet), { 'accepted.extra.assetTransferMethod': method }))
    expect(await by('erc7710')).toBe('payment_refused')
    expect((await by('eip3009')).proof).toBe('valid')
  })
})

it("keeps a built-in token's domain when it is given another currency", async () => {
  const assets = { [`${NETWORK}/${USDC}`]: { decimals: 6, currency: 'TEST' } }
  expect(await createReader({ assets })(headersOf(await x402(wallet)))).toMatchObject({ proof: 'valid' })
})
