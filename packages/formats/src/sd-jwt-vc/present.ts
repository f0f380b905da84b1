import { Refusal } from '@trustlatch/core/extend'
import {
  assertOption,
  checkKeys,
  isStringList,
  type Presenter,
  parseUrl,
  randomId,
  readConfirmation,
  SetupError,
  signRequest,
  TOKEN_HEADER,
} from '@trustlatch/core/internal'
import { bindKey } from './key-binding.js'
import { type Claims, readSdJwt, revealVcClaims } from './sd-jwt.js'
import { type FoundClaim, findClaims, isClaimPath, selectDisclosures } from './select.js'

/** What {@link presentSdJwtVc} shows to an API, and how the agent proves that it has its key. */
export interface PresentOptions {
  /** The claims to show: names, or paths such as `['address', 'country']`. Default: none. */
  disclose?: readonly (string | readonly (string | number | null)[])[]
  /** The items of the `scopes` claim to show. Default: none. */
  scopes?: readonly string[]
  /** `'signature'` (default) signs the whole request. `'possession'` sends a key binding JWT instead. */
  proof?: 'signature' | 'possession'
  /** The `aud` of the key binding JWT, for an API whose origin has a path. Default: the request's origin. */
  audience?: string
}

function choose(claims: Claims, { disclose = [], scopes = [] }: PresentOptions): FoundClaim[] {
  assertOption(Array.isArray(disclose), "disclose must be a list of claims, such as ['trust_level']")
  assertOption(isStringList(scopes), "scopes must be a list, such as ['reports:read']")
  const named = disclose.flatMap((claim) => {
    const path = typeof claim === 'string' ? [claim] : claim
    assertOption(
      isClaimPath(path),
      "each of disclose must be a name, or a path such as ['address', 'country']",
    )
    const found = findClaims(claims, path)
    assertOption(found.length > 0, `cannot present: the credential has no claim ${JSON.stringify(claim)}`)
    return found
  })
  const granted = findClaims(claims, ['scopes', null])
  const items = scopes.map((scope) => {
    const item = granted.find(({ value }) => value === scope)
    const advice = 'scope' in claims ? `. Its "scope" is one string: show it with disclose: ['scope']` : ''
    assertOption(item, `cannot present: "${scope}" is no item of the credential's "scopes"${advice}`)
    return item
  })
  return [...named, ...items]
}

/**
 * Makes the `credential` of an `AgentIdentity` from an SD-JWT VC as it was issued. Each request then shows what is
 * in the clear and the claims chosen here, and proves the key.
 */
export async function presentSdJwtVc(credential: string, options: PresentOptions = {}): Promise<object> {
  checkKeys(options, ['disclose', 'scopes', 'proof', 'audience'], 'the options of presentSdJwtVc')
  const { proof = 'signature', audience } = options
  assertOption(typeof credential === 'string', 'presentSdJwtVc needs the credential as text')
  assertOption(proof === 'signature' || proof === 'possession', "proof must be 'signature' or 'possession'")
  assertOption(
    audience === undefined || (proof === 'possession' && parseUrl(audience)),
    "audience must be the API's public URL, and goes with proof: 'possession'",
  )
  let text: string
  let holder: string | undefined
  try {
    const sdJwt = readSdJwt(credential.trim())
    const claims = await revealVcClaims(sdJwt)
    holder = await readConfirmation(claims.cnf)?.thumbprint()
    const paths = choose(claims, options).map(({ path }) => path)
    text = await selectDisclosures(sdJwt, paths)
  } catch (error) {
    throw error instanceof Refusal ? new SetupError(`cannot present: ${error.detail}`) : error
  }

  return {
    async present(request, key) {
      request.headers.set(TOKEN_HEADER, text)
      if (holder === undefined) return
      assertOption(
        key && holder === (await key.publicKey.thumbprint()),
        'privateJwk must be the key that the credential is bound to',
      )
      if (proof === 'signature') return signRequest(request, key, [TOKEN_HEADER])
      const challenge = { audience: audience ?? request.url.origin, nonce: randomId(), now: request.now }
      request.headers.set(TOKEN_HEADER, await bindKey(text, key, challenge))
    },
  } satisfies Presenter
}
