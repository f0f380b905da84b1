import { createServer, type IncomingMessage } from 'node:http'
import type { AddressInfo } from 'node:net'
import { activity, adminPages } from '@trustlatch/admin'
import { createVerifier, type Decision, memoryStore, type Rule, type Verifier } from '@trustlatch/core'
import {
  isLoopback,
  KEYS_PATH,
  parseUrl,
  pathOf,
  STATUS_LIST_TYPE,
  STATUS_PATH,
} from '@trustlatch/core/internal'
import { closeServer, listenOnLoopback, readBody, toRequest } from '../io/loopback.js'
import { readExperiment, runExperiment } from './experiment.js'
import { createDevIssuer, type DevIssuer } from './issuer.js'
import { PAGE_POLICY, renderPage } from './page.js'
import { AGENTS, CALLS, OPERATOR_PATH, ROUTES, type SampleAgent, type SampleCall } from './sample.js'
import { type SavedAgent, saveSampleAgents, type Terminal } from './take-away.js'

const DEFAULT_PORT = 4455

export interface DevServer extends Pick<DevIssuer, 'bearerToken'> {
  url: string
  /** The playground's agents, by name. */
  agents: Record<string, SavedAgent>
  close(): Promise<void>
}

interface Site {
  url: string
  issuer: DevIssuer
  verifier: Verifier
  operatorPages(request: Request): Promise<Response>
  agents: DevServer['agents']
}

function problem(status: number, code: string, detail: string): Response {
  return Response.json(
    { status, code, detail },
    { status, headers: { 'content-type': 'application/problem+json' } },
  )
}

const document = (type: string, text: string): Response =>
  new Response(text, { headers: { 'content-type': type } })

/**
 * Any site that the user visits can aim a browser at loopback. Its own name in `Host` gives away DNS rebinding,
 * and `Origin` or `Sec-Fetch-Site` gives away the rest. Following a link to the page is harmless.
 */
function isStranger({ headers, method, url }: IncomingMessage): boolean {
  const { host = '', origin, 'sec-fetch-site': site = 'none' } = headers
  const own = /^[\w.:[\]]+$/.test(host) ? parseUrl(`http://${host}`) : undefined
  if (!own || !isLoopback(own.hostname) || (origin !== undefined && origin !== own.origin)) return true
  const opensPage =
    method === 'GET' &&
    (url === '/' || url === `${OPERATOR_PATH}/`) &&
    headers['sec-fetch-dest'] === 'document'
  return site !== 'none' && site !== 'same-origin' && !opensPage
}

async function guarded(
  { verifier }: Site,
  message: IncomingMessage,
  body: Buffer,
  rule: Rule,
): Promise<Response> {
  const verdict = await verifier.verify(toRequest(message, body), rule)
  if (!verdict.allowed) return verdict.toResponse()
  const { id, trustLevel, scopes, proof } = verdict.agent ?? {}
  const reply = { agent: { id, trustLevel, scopes, proof }, charged: verdict.locals.amount }
  const response = document('application/json', `${JSON.stringify(reply)}\n`)
  await verdict.finish(response)
  return response
}

async function answer(site: Site, message: IncomingMessage): Promise<Response> {
  if (isStranger(message)) {
    return problem(403, 'not_local', 'trustlatch dev answers only to loopback hosts and to its own page.')
  }
  const body = await readBody(message)
  if (!body) return problem(413, 'too_large', 'The body is larger than 1 MiB.')
  if (`${pathOf(message.url ?? '')}/`.startsWith(`${OPERATOR_PATH}/`))
    return site.operatorPages(toRequest(message, body))
  const route = `${message.method} ${pathOf(message.url ?? '')}`
  if (Object.hasOwn(ROUTES, route)) return guarded(site, message, body, ROUTES[route as keyof typeof ROUTES])
  switch (route) {
    case 'GET /':
      return document('text/html; charset=utf-8', renderPage(site.url, site.agents))
    case `GET ${KEYS_PATH}`:
      return document('application/json', site.issuer.keySet)
    case `GET ${STATUS_PATH}`:
      return document(`application/${STATUS_LIST_TYPE}`, site.issuer.statusList)
    case 'POST /playground/send': {
      const experiment = readExperiment(body)
      if (!experiment) return problem(400, 'malformed_request', 'Choose a known agent, call and switches.')
      return Response.json(await runExperiment(site.url, site.issuer, experiment))
    }
    default:
      return problem(404, 'not_found', `The sample API has ${Object.keys(ROUTES).join(', ')}.`)
  }
}

/** The issuer, the sample API, the playground and the operator's pages, on one loopback port. */
export async function startDevServer(
  port: number | undefined,
  terminal: Terminal,
  onDecision: (decision: Decision) => void,
): Promise<DevServer> {
  const server = createServer({ requestTimeout: 30_000, headersTimeout: 30_000 })
  await listenOnLoopback(server, port, DEFAULT_PORT)
  const url = new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}`).origin
  const store = memoryStore()
  let printsDecisions = false
  const verifier = createVerifier({
    origin: 'loopback',
    issuers: [{ issuer: url }],
    store,
    onDecision: [activity({ store }), (decision) => printsDecisions && onDecision(decision)],
  })
  const operatorPages = adminPages({ verifier, basePath: OPERATOR_PATH, authorize: () => 'developer' })
  const site = createDevIssuer(url).then(
    async (issuer): Promise<Site> => ({
      url,
      issuer,
      verifier,
      operatorPages,
      agents: await saveSampleAgents(issuer, terminal),
    }),
  )

  server.on('request', async (message, reply) => {
    const response = await answer(await site, message).catch(() =>
      problem(500, 'failed', 'trustlatch dev could not handle this request.'),
    )
    reply.writeHead(response.status, {
      'cache-control': 'no-store',
      'content-security-policy': PAGE_POLICY,
      'x-content-type-options': 'nosniff',
      ...Object.fromEntries(response.headers),
    })
    reply.end(await response.text())
  })
  const close = (): Promise<void> => closeServer(server)
  try {
    const { issuer, agents } = await site
    // This leaves an approval waiting on the operator's pages.
    await runExperiment(url, issuer, {
      agent: AGENTS.billing as SampleAgent,
      call: CALLS.held as SampleCall,
      switches: [],
    })
    printsDecisions = true
    return { url, agents, bearerToken: issuer.bearerToken, close }
  } catch (error) {
    await close()
    throw error
  }
}
