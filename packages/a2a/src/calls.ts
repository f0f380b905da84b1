// Reads what a request asks for, in either binding.
import type { AgentRequest } from '@trustlatch/core'
import { type Refusal, refuse } from '@trustlatch/core/extend'
import { canonicalJson, isObject, readJsonBody } from '@trustlatch/core/internal'
import { type A2aOperation, rpcOperation } from './operations.js'

/** What a request to an A2A server asks for. */
export interface A2aCall {
  readonly operation: A2aOperation
  /** The JSON-RPC `params`, or the body of a REST request. No schema has checked them yet. */
  readonly params: Readonly<Record<string, unknown>>
}

declare module '@trustlatch/core' {
  interface Locals {
    /** Set by `a2aPolicy` for a request to the A2A server. */
    a2a?: A2aCall
  }
}

const malformed = (detail: string): Refusal => refuse('malformed_request', detail)

export function noRule(): Refusal {
  return refuse('no_rule', 'This server has no rule for this A2A operation, so it is refused.')
}

export async function readRpcCall(request: AgentRequest): Promise<A2aCall> {
  const message = await readJsonBody(request)
  if (!isObject(message) || typeof message.method !== 'string')
    throw malformed('The body must be one JSON-RPC request with a method. A2A has no batches.')
  const params = message.params ?? {}
  if (!isObject(params)) throw malformed('The params of a request must be an object.')
  const operation = rpcOperation(message.method)
  if (!operation) throw noRule()
  return { operation, params }
}

export async function readRestCall(request: AgentRequest, operation: A2aOperation): Promise<A2aCall> {
  const isEmpty = request.method !== 'POST' || (await request.body()).length === 0
  // Some clients send `null` where they have nothing to say.
  const params = (isEmpty ? undefined : await readJsonBody(request)) ?? {}
  if (!isObject(params)) throw malformed('The body must be a JSON object.')
  return { operation, params }
}

/** The names under which the versions and bindings let a message carry a push configuration. */
const PUSH_CONFIG = /^(?:task_?)?push_?notification(?:_?config)?$/i

/** A message can bring a push configuration with it, which the server stores as if that operation had been called. */
export function impliedCalls({ operation, params: { configuration } }: A2aCall): A2aCall[] {
  const isMessage = operation === 'SendMessage' || operation === 'SendStreamingMessage'
  if (!isMessage || !isObject(configuration)) return []
  const configs = Object.entries(configuration).filter(
    ([name, value]) => PUSH_CONFIG.test(name) && value !== null,
  )
  if (configs.length > 1) throw malformed('A message may have only one push configuration.')
  return configs.map(([, params]) => {
    if (!isObject(params)) throw malformed('The push configuration must be an object.')
    return { operation: 'CreateTaskPushNotificationConfig', params }
  })
}

/** What an approval of the call is for. A client gives each try a new JSON-RPC id, and may give it a new `messageId`. */
export function approvalContent({ operation, params }: A2aCall): string {
  const { message } = params
  const asked = isObject(message) ? { ...params, message: { ...message, messageId: undefined } } : params
  try {
    return canonicalJson([operation, asked])
  } catch {
    throw malformed('The request is nested too deeply to be approved, or has a number that is too large.')
  }
}
