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

/** Returns nothing to pass, or `{ detail }` to fail. Its throw leaves the session pending. */
export type CredentialPolicy = (
  credential: PresentedCredential,
  // biome-ignore lint/suspicious/noConfusingVoidType: a policy that passes has no return statement
) => void | { detail: string } | Promise<void | { detail: string }>

export interface PolicyResult {
  queryId: string
  /** `signature`, `time`, `audience`, `status`, `holder-binding`, `query`, or the name of one of `policies`. */
  policy: string
  passed: boolean
  /** If it failed: a refusal code, and why. */
  code?: string
  detail?: string
}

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

export interface PresentationVerifierOptions extends CommonOptions {
  /** The public URL at which `handleResponse` is served. */
  responseUri: string
  issuers: readonly TrustedIssuer[]
  /** The user's own policies, by the names under which a request asks for them. */
  policies?: Record<string, CredentialPolicy>
  /** Told once per session, when the wallet has answered. Its failure changes no result. */
  onResult?: (result: PresentationResult) => unknown
  /** Holds the sessions and their claims. Default: one memory store per process. */
  store?: Store
  /** Seconds for which a request can be answered, and then its result read. Default 300. */
  expiresIn?: number
}

export interface PresentationRequestOptions {
  /** A DCQL query. Give this or `presentationDefinition`. */
  dcql?: object
  /** Makes a request in the style of the drafts before OpenID4VP 1.0. */
  presentationDefinition?: object
  /** Names out of the verifier's `policies`: for every credential, or by query id. Default: all, for every one. */
  policies?: readonly string[] | Record<string, readonly string[]>
  /** Where the wallet goes next. `{id}` becomes the session's id, and a `response_code` parameter is added. */
  successRedirect?: string
  errorRedirect?: string
}

export interface PresentationRequest {
  /** Reads the result, so keep it from everyone else. It is not in `url`. */
  id: string
  /** For the wallet: `openid4vp://?…`. */
  url: string
  /** Unix seconds. */
  expiresAt: number
}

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
