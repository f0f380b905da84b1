import { refuse } from '@trustlatch/core/extend'
import { utf8 } from '@trustlatch/core/internal'
import { z } from 'zod'
import type { Actor } from '../db/storage.js'
import { FieldRefusal, fail } from '../lib/problem.js'
import { ID_PATTERN } from '../lib/secrets.js'
import type { Services } from './services.js'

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
  /** The name under which the caller's address is counted. */
  visitor: string
  /** The public key, as stored, that signed an `agent` or `newKey` request. */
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
  status?: 201 | 202
  /** Limits each address to this many times `rateLimit` a minute. `directory` routes share one such limit by default. */
  rateLimit?: { name: string; times: number }
  /** Seconds for which any cache may keep the reply. Default: none may. */
  maxAge?: number
  handle(call: Call<Body, Query>): Promise<NoInfer<Reply>>
  /** The reply in pieces of CSV, for `?format=csv`. */
  csv?(call: Call<Body, Query>): AsyncGenerator<string>
}

export const route = <Body, Query, Reply = void>(
  definition: Route<Body, Query, Reply>,
): Route<Body, Query, Reply> => definition

const NOTHING = z.strictObject({})

function toFieldMessage({ path: [field, part], message }: z.core.$ZodIssue): [string, string] {
  const subject = typeof part === 'number' ? `Entry ${part + 1}` : 'This'
  return [String(field), message.startsWith('must ') ? `${subject} ${message}.` : `${message}.`]
}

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
  const refusal = refuse('malformed_request', `In the ${what}, "${issue.path.join('.')}": ${issue.message}.`)
  throw new FieldRefusal(refusal, Object.fromEntries(error.issues.toReversed().map(toFieldMessage)))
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

export type Caller = Pick<Call, 'services' | 'actor' | 'visitor'>

/** Counts a request against its address, if the operation is one that strangers may call at a limited rate. */
export function limitVisitor(
  { access, rateLimit }: Pick<Route, 'access' | 'rateLimit'>,
  { limiter, settings }: Services,
  visitor: string,
): void {
  const limit = rateLimit ?? (access === 'directory' ? { name: 'directory', times: 1 } : undefined)
  if (limit) limiter.take(`${limit.name} ${visitor}`, limit.times * settings.rateLimit)
}

function prepareCall<Body, Query, Reply>(
  operation: Route<Body, Query, Reply>,
  { services, actor, visitor }: Caller,
  { params = {}, body = {}, query = {}, signer }: Input,
): Call<Body, Query> {
  if (operation.access === 'admin' && actor.role !== 'admin')
    throw fail('forbidden', 'Only the admin may do this.')
  if (operation.access === 'owner' && !actor.keyId) throw fail('forbidden', 'This needs an API key.')
  if (actor.role === 'owner') services.limiter.take(actor.id, 10 * services.settings.rateLimit)
  return {
    services,
    actor,
    visitor,
    signer,
    params: checkParams(params),
    body: validate(operation.body, body, 'body'),
    query: validate(operation.query, query, 'query'),
  }
}

/** Runs an operation for an actor who has been authenticated, whether by the API or by the console. */
export async function invoke<Body, Query, Reply>(
  operation: Route<Body, Query, Reply>,
  caller: Caller,
  input: Input = {},
): Promise<Reply> {
  return operation.handle(prepareCall(operation, caller, input))
}

/** As {@link invoke}, for the operation's CSV. A piece is made only when the caller has taken the last. */
export async function downloadCsv(operation: Route, caller: Caller, input: Input): Promise<Response> {
  const pieces = operation.csv?.(prepareCall(operation, caller, input))
  if (!pieces) throw fail('not_found', 'This route has no CSV.')
  // Awaited here, so that an early failure is a refusal and not a file that is cut short.
  const first = await pieces.next()
  const body = new ReadableStream<Uint8Array>({
    start: (controller) => controller.enqueue(utf8(first.value ?? '')),
    async pull(controller) {
      const { done, value } = await pieces.next()
      if (done) controller.close()
      else controller.enqueue(utf8(value))
    },
  })
  const disposition = `attachment; filename="${operation.path.split('/').at(-1)}.csv"`
  return new Response(body, {
    headers: { 'content-type': 'text/csv; charset=utf-8', 'content-disposition': disposition },
  })
}
