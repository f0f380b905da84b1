import { refuse } from '@trustlatch/core/internal'
import { z } from 'zod'
import type { Actor, Services } from '../context.js'
import { fail } from '../problem.js'
import { ID_PATTERN } from '../secrets.js'

/**
 * Who may call. `directory` is anyone, at a limited rate; `owner` is an owner's key or the admin's; `agent` is the
 * signature of the agent in the path; `newKey` is the signature of the key in the body.
 */
export type Access = 'public' | 'directory' | 'owner' | 'admin' | 'agent' | 'newKey'

export interface Call<Body = unknown, Query = unknown> {
  services: Services
  actor: Actor
  /** The `{id}` and `{keyId}` of the path. */
  params: { id: string; keyId: string }
  body: Body
  query: Query
  /** The public key, as stored, that signed an `agent` request. */
  signer?: string | undefined
}

/** One operation. The API, the console and the OpenAPI document all come from these. */
export interface Route<Body = unknown, Query = unknown, Reply = unknown> {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'
  path: string
  access: Access
  summary: string
  body?: z.ZodType<Body>
  query?: z.ZodType<Query>
  /** Without one the status is 204. */
  reply?: z.ZodType<Reply>
  /** Default `application/json`. A reply that is a string is sent as it is. */
  mediaType?: string
  status?: 201
  /** Seconds for which any cache may keep the reply. Default: none may. */
  maxAge?: number
  handle(call: Call<Body, Query>): Promise<NoInfer<Reply>>
}

export const route = <Body, Query, Reply = void>(
  definition: Route<Body, Query, Reply>,
): Route<Body, Query, Reply> => definition

const NOTHING = z.strictObject({})

export function validate<T>(schema: z.ZodType<T> | undefined, input: unknown, what: string): T {
  const used: z.ZodType = schema ?? NOTHING
  const { data, error } = used.safeParse(input)
  const issue = error?.issues[0]
  if (!issue) return data as T
  // Zod's own message for an unknown key would repeat the caller's text.
  if (issue.code === 'unrecognized_keys') {
    const known = Object.keys(used instanceof z.ZodObject ? used.shape : {}).join(', ')
    throw refuse('malformed_request', `The ${what} has an unknown field. It takes ${known || 'none'}.`)
  }
  throw refuse('malformed_request', `In the ${what}, "${issue.path.join('.')}": ${issue.message}.`)
}

export function checkParams(params: Record<string, string>): Call['params'] {
  if (Object.values(params).every((value) => ID_PATTERN.test(value))) return { id: '', keyId: '', ...params }
  throw fail('not_found', 'The path has something other than an id where one belongs.')
}

export interface Input {
  params?: Record<string, string>
  body?: unknown
  query?: unknown
  signer?: string | undefined
}

/** Runs an operation for an actor who has been authenticated, whether by the API or by the console. */
export async function invoke<Body, Query, Reply>(
  operation: Route<Body, Query, Reply>,
  { services, actor }: Pick<Call, 'services' | 'actor'>,
  { params = {}, body = {}, query = {}, signer }: Input = {},
): Promise<Reply> {
  if (operation.access === 'admin' && actor.role !== 'admin')
    throw fail('forbidden', 'Only the admin may do this.')
  if (actor.role === 'owner') services.limiter.take(actor.id, 10 * services.settings.rateLimit)
  return operation.handle({
    services,
    actor,
    signer,
    params: checkParams(params),
    body: validate(operation.body, body, 'body'),
    query: validate(operation.query, query, 'query'),
  })
}
