import {
  assertOption,
  assertSecureUrl,
  checkKeys,
  checkTypes,
  isObject,
  isSecureUrl,
  PrivateKey,
  trimSlash,
} from '@trustlatch/core/internal'
import { checkEntries } from '@trustlatch/formats/internal'
import { COMMON_OPTIONS, ISSUER_OPTIONS, openContext } from '../context.js'
import { decodeCredential } from '../credential.js'
import { Oid4vcError, withErrors } from '../error.js'
import { buildReply, type Choice, choose } from './answer.js'
import { checkAccepted, exchange, exchangeJson, redirectIn } from './http.js'
import { fetchIssuerMetadata, findConfigurations } from './metadata.js'
import { describe, type Offer, offerBehind, openOfferLink, readOffer } from './offer.js'
import { type ReceivedRequest, readRequest } from './presentation-request.js'
import { redeem } from './redeem.js'
import type { Disclosure, HeldCredential, Wallet, WalletOptions } from './types.js'

function readOrigins(verifiers: unknown): string[] {
  const isOrigin = (text: unknown): text is string => isSecureUrl(text) && /^\w+:\/\/[^/?#]+\/?$/.test(text)
  assertOption(
    Array.isArray(verifiers) && verifiers.every(isOrigin),
    "verifiers must list https origins with no path, such as ['https://api.example.com']",
  )
  return verifiers.map((text) => new URL(text).origin)
}

function disclosureOf({ responseUri }: ReceivedRequest, choices: readonly Choice[]): Disclosure {
  return {
    verifier: responseUri,
    credentials: choices.map(({ queryId, shown: { format, claims } }) => ({ queryId, format, claims })),
  }
}

/**
 * Makes a wallet, which is an agent's side of OpenID4VCI and OpenID4VP. It stores no credentials. Anyone can send an
 * agent a link, so the wallet fetches only from `issuers` and the endpoints that their metadata names, and shows
 * credentials only to `verifiers`.
 *
 * ```ts
 * const wallet = createWallet({ privateJwk, issuers: [{ issuer: 'https://trust.example.com' }] })
 * const credentials = await wallet.redeem(offerLink)
 * ```
 */
export function createWallet(options: WalletOptions): Wallet {
  checkKeys(options, ['privateJwk', 'issuers', 'verifiers', ...COMMON_OPTIONS], 'the options of createWallet')
  const { issuers = [], verifiers = [] } = options
  if (issuers?.length !== 0) checkEntries(issuers, [...ISSUER_OPTIONS, 'credentialIssuer'], 'issuers')
  const key = new PrivateKey(options.privateJwk)
  const origins = readOrigins(verifiers)
  const context = openContext(
    issuers.map(({ credentialIssuer, ...issuer }) => issuer),
    options,
  )
  const homes = issuers.map(({ issuer, credentialIssuer = issuer }) => ({
    issuer,
    url: trimSlash(assertSecureUrl(credentialIssuer, 'credentialIssuer, which defaults to issuer,')),
  }))

  async function fetchOffer(uri: string): Promise<Offer> {
    if (!isSecureUrl(uri) || !homes.some(({ url }) => new URL(url).origin === new URL(uri).origin)) {
      throw new Oid4vcError(
        'untrusted',
        'The "credential_offer_uri" is not on the origin of any of the wallet\'s issuers.',
      )
    }
    return readOffer(await exchangeJson(context, 'The "credential_offer_uri"', uri))
  }

  async function openOffer(input: unknown): Promise<{ offer: Offer; signers: string[] }> {
    const found = isObject(input) ? offerBehind(input) : openOfferLink(input)
    const offer = typeof found === 'string' ? await fetchOffer(found) : found
    const signers = homes
      .filter(({ url }) => url === trimSlash(offer.description.issuer))
      .map(({ issuer }) => issuer)
    if (signers.length === 0)
      throw new Oid4vcError('untrusted', "The offer is not from one of the wallet's issuers.")
    return { offer, signers }
  }

  async function prepare(
    link: string,
    credentials: readonly (HeldCredential | string)[],
  ): Promise<[ReceivedRequest, Choice[]]> {
    assertOption(Array.isArray(credentials), 'credentials must be a list, such as the one that redeem gives')
    const request = await readRequest(link, origins, context)
    const texts = credentials.map((held) => (typeof held === 'string' ? held.trim() : held?.credential))
    return [
      request,
      await choose(
        request.query,
        await Promise.all(texts.map((text) => decodeCredential(text))),
        key,
        context,
      ),
    ]
  }

  return {
    async readOffer(link) {
      const { offer } = await openOffer(link)
      const configurations = findConfigurations(
        offer,
        await fetchIssuerMetadata(context, offer.description.issuer),
      )
      return describe(
        offer,
        configurations.map(({ description }) => description),
      )
    },

    redeem: (input, redeemOptions = {}) =>
      withErrors(async () => {
        checkKeys(redeemOptions, ['txCode'], 'the options of redeem')
        checkTypes(redeemOptions, 'string', ['txCode'])
        return redeem({ context, key, txCode: redeemOptions.txCode, ...(await openOffer(input)) })
      }),

    preview: (link, credentials) =>
      withErrors(async () => disclosureOf(...(await prepare(link, credentials)))),

    present: (link, credentials) =>
      withErrors(async () => {
        const [request, choices] = await prepare(link, credentials)
        const body = await buildReply(choices, request, key, context.now())
        const answer = await exchange(context, 'The verifier', request.responseUri, { method: 'POST', body })
        checkAccepted(answer, 'The verifier')
        const redirectUri = redirectIn(answer.json)
        return { ...disclosureOf(request, choices), ...(redirectUri && { redirectUri }) }
      }),
  }
}
