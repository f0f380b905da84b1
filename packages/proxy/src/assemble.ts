import type { Decision, Logger, Store } from '@trustlatch/core'
import { createOriginPicker, type Origin } from '@trustlatch/core/internal'
import type { Config } from './config/config.js'
import { findClient } from './http/client.js'
import { createCredentialTest } from './http/credentials.js'
import { createHandler, type Handler } from './http/handler.js'
import type { ProxyRequest } from './http/request.js'
import { Upstream } from './http/upstream.js'
import { createAdmit } from './rules/admit.js'

/** What outlives a reload. */
export interface Resources {
  store: Store
  logger: Logger
  /** The audit log and the operator's record of activity, where there are any. */
  recorders: readonly ((decision: Decision) => void)[]
}

function logDecision(
  logger: Logger,
  { agent, method, path, route, status, code, spends, durationMs }: Decision,
): void {
  const caller = { agent: agent?.id, issuer: agent?.issuer, person: agent?.onBehalfOf?.id }
  logger.info(
    { method, path, route, status, code, ...caller, spends, durationMs: Math.round(durationMs) },
    'decided a request',
  )
}

/** Makes the request handler for one version of the configuration. It throws for any mistake that the verifier finds. */
export function assemble(config: Config, { store, logger, recorders }: Resources): Handler {
  const observers = [
    ...recorders,
    ...(config.accessLog ? [(decision: Decision) => logDecision(logger, decision)] : []),
  ]
  const client = (request: ProxyRequest) => findClient(request, config.client)
  const pickOrigin = createOriginPicker(config.verifier.origin as string)
  function originOf({ exchange }: ProxyRequest): Origin | undefined {
    try {
      return pickOrigin(exchange)
    } catch {
      // On a public route, `Host` need not name any origin.
      return undefined
    }
  }
  return createHandler({
    upstream: new Upstream(config.upstream, config.timeouts, originOf),
    admit: createAdmit(config.rules, { ...config.verifier, store, logger, client, onDecision: observers }),
    logger,
    onDecision(decision) {
      for (const observer of observers) observer(decision)
    },
    isCredential: createCredentialTest(config.places),
    addressOf: (request) => client(request).ip,
    originOf,
  })
}
