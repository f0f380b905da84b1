import {
  ALGORITHMS,
  assertOption,
  assertSecureUrl,
  type Component,
  checkKeys,
  coverContent,
  DERIVED_COMPONENTS,
  isCount,
  type Presenter,
  signatureBase,
  toBase64,
  toMessage,
  utf8,
} from '@trustlatch/core/internal'
import { TAG } from './profile.js'
import { HEADER } from './signature-agent.js'

/** The options of {@link webBotAuthCredential}. */
export interface WebBotAuthCredentialOptions {
  /** Where the agent's public key is published: an origin with a key directory, or the URL of a JWK Set. */
  url: string
  /** How `Signature-Agent` is written. Default `'string'`, the older and more widely read. */
  shape?: 'string' | 'dictionary'
  /** Seconds for which each signature holds. Default 60. */
  expiresIn?: number
}

const LABEL = 'sig1'
/** The web-bot-auth package refuses a nonce of any other size. */
const NONCE_BYTES = 64

/** The `credential` of an `AgentIdentity` that signs under Web Bot Auth. It covers the whole request. */
export function webBotAuthCredential(options: WebBotAuthCredentialOptions): object {
  checkKeys(options, ['url', 'shape', 'expiresIn'], 'the options of webBotAuthCredential')
  const { shape = 'string', expiresIn = 60 } = options
  const { origin, pathname, search } = new URL(assertSecureUrl(options.url, 'url'))
  assertOption(shape === 'string' || shape === 'dictionary', "shape must be 'string' or 'dictionary'")
  assertOption(isCount(expiresIn, 1), 'expiresIn must be a whole number of seconds above 0')
  // A parsed URL is printable ASCII, which JSON quotes just as RFC 8941 does.
  const quoted = JSON.stringify(pathname + search === '/' ? origin : origin + pathname + search)
  const agent: Component = shape === 'string' ? HEADER : [HEADER, new Map([['key', LABEL]])]

  return {
    async present(request, key) {
      assertOption(key, 'an AgentIdentity that signs under Web Bot Auth needs a privateJwk')
      request.headers.set(HEADER, shape === 'string' ? quoted : `${LABEL}=${quoted}`)
      // The web-bot-auth package reads an absent query as "" where RFC 9421 has "?". `@target-uri` covers it as well.
      const derived = DERIVED_COMPONENTS.map((name) =>
        name === '@query' && !request.url.search ? '@target-uri' : name,
      )
      const components = [...derived, agent, ...(await coverContent(request))]
      const names = components.map((name) =>
        typeof name === 'string' ? `"${name}"` : `"${HEADER}";key="${LABEL}"`,
      )
      const created = Math.floor(request.now / 1000)
      const input = [
        `(${names.join(' ')})`,
        `created=${created}`,
        `keyid="${await key.publicKey.thumbprint()}"`,
        `alg="${ALGORITHMS[key.algorithm].http}"`,
        `expires=${created + expiresIn}`,
        `nonce="${toBase64(crypto.getRandomValues(new Uint8Array(NONCE_BYTES)))}"`,
        `tag="${TAG}"`,
      ].join(';')
      const signature = await key.sign(utf8(signatureBase(toMessage(request), components, input)))
      request.headers.set('signature-input', `${LABEL}=${input}`)
      request.headers.set('signature', `${LABEL}=:${toBase64(signature)}:`)
    },
  } satisfies Presenter
}
