import { AgentIdentity, generateKey, type SignOptions } from '@trustlatch/agent'
import { type IssuerOptions, memoryStore, type Store } from '@trustlatch/core'
import { assertOption, STATUS_PATH } from '@trustlatch/core/internal'
import { createIssuer, type IssueOptions } from '@trustlatch/issuer'

export { checkStore } from './check-store/check-store.js'

const ISSUER = 'https://issuer.test'
const ORIGIN = 'https://api.test'

/** The options of `issue`. The subject defaults to `'test-agent'` and the level to L1; the key is made for you. */
export interface TestAgentOptions extends Partial<Omit<IssueOptions, 'publicJwk'>> {
  /** Makes an agent with no key, whose token is bound to the test origin. */
  bearer?: boolean
}

/** An issuer for tests, with the verifier options that trust it. */
export interface TestIssuer {
  /**
   * Verifier options that trust this issuer, with the origin `https://api.test` and a store of their own. Their
   * `fetch` answers for this issuer's status list, in which nobody is revoked, and passes any other call on.
   */
  options: { origin: string; issuers: IssuerOptions[]; store: Store; fetch: typeof fetch }
  /** A real agent, whose `sign` also takes a path as `url`. */
  agent(options?: TestAgentOptions): Promise<AgentIdentity>
}

class TestAgent extends AgentIdentity {
  override sign(options: SignOptions): Promise<Record<string, string>> {
    const { url } = options
    return super.sign({
      ...options,
      url: typeof url === 'string' && url.startsWith('/') ? ORIGIN + url : url,
    })
  }
}

/**
 * Makes an issuer in memory, for tests that use the real verifier. Nothing is fetched, and no check is skipped.
 *
 * ```ts
 * const issuer = await createTestIssuer()
 * app.use(verifyAgentTrust(issuer.options))
 * const agent = await issuer.agent({ trustLevel: 'L2' })
 * await supertest(app).get('/invoices').set(await agent.sign({ url: '/invoices' }))
 * ```
 */
export async function createTestIssuer(options: Record<string, never> = {}): Promise<TestIssuer> {
  assertOption(
    Object.keys(options).length === 0,
    'createTestIssuer takes no options. Spread its "options" and add yours',
  )
  const issuer = await createIssuer({ issuer: ISSUER, keys: [(await generateKey()).privateJwk] })
  return {
    options: {
      origin: ORIGIN,
      issuers: [{ issuer: ISSUER, keys: issuer.jwks() }],
      store: memoryStore(),
      fetch: async (input, init) =>
        input === ISSUER + STATUS_PATH ? new Response(await issuer.statusList()) : fetch(input, init),
    },
    async agent({ bearer, ...grant } = {}) {
      const key = bearer ? undefined : await generateKey()
      const binding = key ? { publicJwk: key.publicJwk } : { audience: ORIGIN }
      assertOption(!('publicJwk' in grant), 'a test agent makes its own key, so leave publicJwk out')
      const trustToken = await issuer.issue({ subject: 'test-agent', trustLevel: 'L1', ...binding, ...grant })
      return new TestAgent({ trustToken, privateJwk: key?.privateJwk })
    },
  }
}
