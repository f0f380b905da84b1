import { z } from 'zod'
import { id } from '../schemas/fields.js'
import { problem } from '../schemas/views.js'
import { type Access, type Route, route } from './route.js'

const ACCESS: Record<Access, { scheme?: string; description: string }> = {
  public: { description: 'Open to anyone.' },
  directory: { description: 'Open to anyone, at a limited rate.' },
  owner: {
    scheme: 'apiKey',
    description: "Takes an owner's key, which reaches only what is its own, or the admin's.",
  },
  admin: { scheme: 'apiKey', description: "Takes the admin's key." },
  agent: { scheme: 'agentSignature', description: 'Signed by the key of the agent in the path.' },
  newKey: { scheme: 'agentSignature', description: 'Signed by the key in the body.' },
}

function jsonSchema(schema: z.ZodType, io: 'input' | 'output' = 'input'): z.core.JSONSchema.BaseSchema {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, { io })
  return rest
}

function pathParameters(path: string): object[] {
  return Array.from(path.matchAll(/\{(\w+)\}/g), ([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: jsonSchema(id),
  }))
}

function describeRoute(operationId: string, operation: Route): object {
  const {
    summary,
    access,
    path,
    query,
    body,
    reply,
    mediaType = 'application/json',
    status = 200,
  } = operation
  const { scheme, description } = ACCESS[access]
  const fields = Object.entries((query && jsonSchema(query).properties) ?? {})
  const csv = operation.csv && { 'text/csv': { schema: { type: 'string' } } }
  const success = reply
    ? {
        [status]: {
          description: 'Done.',
          content: { [mediaType]: { schema: jsonSchema(reply, 'output') }, ...csv },
        },
      }
    : { 204: { description: 'Done.' } }
  return {
    operationId,
    summary,
    description,
    security: scheme ? [{ [scheme]: [] }] : [],
    parameters: [...pathParameters(path), ...fields.map(([name, schema]) => ({ name, in: 'query', schema }))],
    requestBody: body && {
      required: !body.safeParse({}).success,
      content: { 'application/json': { schema: jsonSchema(body) } },
    },
    responses: { ...success, default: { $ref: '#/components/responses/problem' } },
  }
}

type PageSummary = Pick<Route, 'method' | 'path' | 'summary'> & { open?: true }

function describeApi(issuer: string, routes: Record<string, Route>, pages: readonly PageSummary[]) {
  const paths: Record<string, Record<string, object>> = {}
  const add = ({ method, path }: PageSummary, description: object): void => {
    paths[path] = { ...paths[path], [method.toLowerCase()]: description }
  }
  for (const [name, operation] of Object.entries(routes)) add(operation, describeRoute(name, operation))
  for (const page of pages) {
    add(page, {
      summary: page.summary,
      tags: ['console'],
      security: page.open ? [] : [{ session: [] }],
      parameters: pathParameters(page.path),
      responses: { default: { description: 'For browsers: a page, its style or a redirect.' } },
    })
  }
  return {
    openapi: '3.1.0',
    info: { title: 'trustlatch authority', version: '1' },
    servers: [{ url: issuer }],
    paths,
    components: {
      securitySchemes: {
        apiKey: { type: 'http', scheme: 'bearer' },
        agentSignature: { type: 'apiKey', in: 'header', name: 'Agent-Signature' },
        session: { type: 'apiKey', in: 'cookie', name: '__Host-session' },
      },
      responses: {
        problem: {
          description: 'A refusal (RFC 9457).',
          content: { 'application/problem+json': { schema: jsonSchema(problem, 'output') } },
        },
      },
    },
  }
}

/** The routes, and one more that describes them all, itself and the pages too. */
export function withDescription(
  routes: Record<string, Route>,
  pages: readonly PageSummary[],
): Record<string, Route> {
  let description: ReturnType<typeof describeApi> | undefined
  const getOpenApi = route({
    method: 'GET',
    path: '/openapi.json',
    access: 'public',
    summary: 'This description',
    reply: z.looseObject({}),
    maxAge: 300,
    async handle({ services }) {
      description ??= describeApi(services.settings.issuer, all, pages)
      return description
    },
  })
  const all: Record<string, Route> = { ...routes, getOpenApi }
  return all
}
