import { AgentIdentity, generateKey } from '@trustlatch/agent'
import { isStringList, parseJsonObject } from '@trustlatch/core/internal'
import type { DevIssuer } from './issuer.js'
import { AGENTS, CALLS, type SampleAgent, type SampleCall, SWITCHES } from './sample.js'

const TIMEOUT_MS = 20_000

export interface Experiment {
  agent: SampleAgent
  call: SampleCall
  switches: readonly string[]
}

export interface Outcome {
  request: {
    method: string
    target: string
    headers: Record<string, string>
    body: string | undefined
    /** The part of the target or the body that was changed after signing. */
    tampered?: string
  }
  response: { status: number; statusText: string; body: unknown }
  /** What the switches did, in words. */
  notes: string[]
}

function pick<T>(choices: Record<string, T>, name: unknown): T | undefined {
  return typeof name === 'string' && Object.hasOwn(choices, name) ? choices[name] : undefined
}

/** The page only chooses from lists, so it can make this process send nothing of its own making. */
export function readExperiment(body: Uint8Array): Experiment | undefined {
  const form = parseJsonObject(body) ?? {}
  const { switches = [] } = form
  const agent = pick(AGENTS, form.agent)
  const call = pick(CALLS, form.call)
  const known = isStringList(switches) && switches.every((name) => pick(SWITCHES, name))
  return agent && call && known ? { agent, call, switches } : undefined
}

/** Changes a request that is already signed, and says what changed. */
function tamper(request: Outcome['request'], { body, tampered }: SampleCall): string {
  if (!body || !tampered) {
    request.tampered = '?as=admin'
    request.target += request.tampered
    return `With no body to change, ${request.tampered} was added on the way.`
  }
  const [name, value] = tampered
  request.body = JSON.stringify({ ...body, [name]: value })
  request.tampered = JSON.stringify({ [name]: value }).slice(1, -1)
  return `On the way, "${name}" was changed from ${JSON.stringify(body[name])} to ${JSON.stringify(value)}.`
}

/** Makes the request as the agent, or as its attacker, would, and sends it over HTTP to the sample API at `url`. */
export async function runExperiment(
  url: string,
  issuer: DevIssuer,
  { agent, call, switches }: Experiment,
): Promise<Outcome> {
  const on = (name: keyof typeof SWITCHES): boolean => switches.includes(name)
  const notes: string[] = []
  const credentials = await issuer.enrol(agent, { expired: on('expire'), revoked: on('revoke') })
  if (on('expire')) notes.push('The token ran out an hour ago.')
  if (on('revoke')) notes.push("The token's entry in the issuer's status list says revoked.")
  if (on('steal') && agent.bearer) notes.push('A thief sent the token.')
  else if (on('steal')) {
    credentials.privateJwk = (await generateKey()).privateJwk
    notes.push('A thief has the token, and signed with a key of their own.')
  }

  const [method, path] = call.label.split(' ') as [string, string]
  const body = call.body && JSON.stringify(call.body)
  const headers = await new AgentIdentity(credentials).sign({
    method,
    url: url + path,
    headers: body ? { 'content-type': 'application/json' } : {},
    body,
  })
  const request: Outcome['request'] = { method, target: path, headers, body }
  if (on('tamper')) notes.push(tamper(request, call))

  const send = async (): Promise<Outcome['response']> => {
    const init = { method, headers, body: request.body, signal: AbortSignal.timeout(TIMEOUT_MS) }
    const response = await fetch(url + request.target, init)
    return { status: response.status, statusText: response.statusText, body: await response.json() }
  }
  let response = await send()
  if (on('replay')) {
    notes.push(`The first copy got ${response.status} ${response.statusText}. This is the second.`)
    response = await send()
  }
  if ((response.body as { approvalState?: string }).approvalState === 'pending')
    notes.push("Approve it on the operator's pages, and then send it again.")
  if (agent.bearer && response.status === 200 && switches.length > 0) {
    notes.push('A bearer token cannot show theft, tampering or replay. Bind tokens to a key.')
  }
  return { request, response, notes }
}
