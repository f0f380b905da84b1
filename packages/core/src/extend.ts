// What an adapter, a format or a policy is written with. A check and a store need only the types of the main entry.

export type { Exchange, GuardedRequest, PolicyEndpoint, Route, Router } from './exchange.js'
export {
  type Challenge,
  type Credential,
  type Denial,
  defineFormat,
  type FormatContext,
  type FormatDefinition,
  type FormatReader,
  type Link,
  type Nonce,
  type Presentation,
  type Proof,
  type Reply,
} from './extension.js'
export { createGuard, createRouteGuard, type Guard, getAgent, getTrust, type Outcome } from './guard.js'
export { type FetchOptions, fromFetch } from './http/fetch-request.js'
export { fromNode, type NodeOptions, type NodeRequest } from './http/node-request.js'
export type { NodeResponse } from './http/node-response.js'
export { describeRoute } from './http/routes.js'
export type { Algorithm } from './keys/algorithms.js'
export { PublicKey } from './keys/public-key.js'
export type { CallbackOptions, CallbackRunner } from './lib/callbacks.js'
export type { Log } from './lib/log.js'
export type { Origin } from './origin.js'
export {
  type Alternatives,
  definePolicy,
  type PolicyContext,
  type PolicyDefinition,
  type PolicyMatch,
} from './policy.js'
export { Refusal, type RefusalExtras, refuse } from './refusal.js'
export { meetsRule } from './requirements.js'
export { assertRule } from './rule.js'
