import type { Store } from '@trustlatch/core'
import type { CommonOptions, TrustedIssuer } from '../context.js'
import type { CredentialFormat } from '../credential.js'

/** A credential that passed the built-in policies. */
export interface PresentedCredential {
  /** The `id` of the credential query or input descriptor that it answers. */
  queryId: string
  format: CredentialFormat
  /** As it is written in `issuers`. */
  issuer: string
  /** The `vct`, or the W3C `type` list. */
  types: readonly string[]
  /** What an SD-JWT VC disclosed, or the `vc` of a W3C credential. */
  claims: Readonly<Record<string, unknown>>
  /** The RFC 7638 thumbprint of the key that was proved. */
  keyId?: string
}

/**
 * Your own test of a credential. It returns nothing to pass the credential, or `{ detail }` to fail it. If it throws,
 * the session stays pending.
 */
export type CredentialPolicy = (
  credential: PresentedCredential,
  // biome-ignore lint/suspicious/noConfusingVoidType: a policy that passes has no return statement
) => void | { detail: string } | Promise<void | { detail: string }>

/** The outcome of one policy for one credential. */
export interface PolicyResult {
  queryId: string
  /** `signature`, `time`, `audience`, `status`, `holder-binding`, `query`, or the name of one of `policies`. */
  policy: string
  passed: boolean
  /** If the policy failed, this is a refusal code, and `detail` says why. */
  code?: string
  detail?: string
}

/** The state of a session, with the credentials if the wallet's answer was verified. */
export interface PresentationResult {
  id: string
  status: 'pending' | 'verified' | 'failed'
  /** Empty unless `status` is `'verified'`. */
  credentials: PresentedCredential[]
  /** Each policy that ran, for each credential in turn. */
  policies: PolicyResult[]
  /** The first thing that went wrong. */
  error?: { code: string; detail: string }
}

/** The options of `createPresentationVerifier`. */
export interface PresentationVerifierOptions extends CommonOptions {
  /** The public URL at which `handleResponse` is served. */
  responseUri: string
  issuers: readonly TrustedIssuer[]
  /** The user's own policies, by the names under which a request asks for them. */
  policies?: Record<string, CredentialPolicy>
  /**
   * Is called once for each session, when the wallet has answered. If it throws, the session's result stays as it is.
   */
  onResult?: (result: PresentationResult) => unknown
  /** Holds the sessions and their claims. Default: one memory store per process. */
  store?: Store
  /** Seconds for which a request can be answered, and then its result read. Default 300. */
  expiresIn?: number
}

/** What to ask a wallet for, and where to send it afterwards. */
export interface PresentationRequestOptions {
  /** A DCQL query. Give this or `presentationDefinition`. */
  dcql?: object
  /** Makes a request in the style of the drafts before OpenID4VP 1.0. */
  presentationDefinition?: object
  /**
   * The names of the verifier's `policies` that should run, as one list for all credentials or as a list for each query
   * id. By default, all of them run for every credential.
   */
  policies?: readonly string[] | Record<string, readonly string[]>
  /** Where the wallet goes next. `{id}` becomes the session's id, and a `response_code` parameter is added. */
  successRedirect?: string
  errorRedirect?: string
}

/** A session that waits for a wallet's answer. */
export interface PresentationRequest {
  /** The session's id. Whoever has it can read the result, so keep it secret. It is not part of `url`. */
  id: string
  /** The link to give to the wallet, which starts with `openid4vp://`. */
  url: string
  /** Unix seconds. */
  expiresAt: number
}

/** Asks wallets for credentials, and checks their answers. */
export interface PresentationVerifier {
  request(options: PresentationRequestOptions): Promise<PresentationRequest>
  /** Takes the fields of a `direct_post`, and gives the status and JSON body to answer with. */
  receive(
    form: URLSearchParams | Record<string, unknown>,
  ): Promise<{ status: number; body: Record<string, string> }>
  /** `undefined` for an unknown or expired id, and for a `responseCode` that is not the session's. */
  result(id: string, options?: { responseCode: string }): Promise<PresentationResult | undefined>
  /** {@link receive} as a Fetch handler. */
  handleResponse(request: Request): Promise<Response>
  /** {@link result} as a Fetch handler. The id is the last segment of the path. */
  handleResult(request: Request): Promise<Response>
}
