import { z } from 'zod'
import { id } from './fields.js'
import type { Access, Route } from './route.js'
import { problem } from './views.js'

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
  const success = reply
    ? {
        [status]: { description: 'Done.', content: { [mediaType]: { schema: jsonSchema(reply, 'output') } } },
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

export function describeApi(issuer: string, routes: Record<string, Route>, pages: readonly PageSummary[]) {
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
