import { statSync } from 'node:fs'
import { AgentIdentity } from '@trustlatch/agent'
import { Refusal } from '@trustlatch/core/extend'
import { isLoopback } from '@trustlatch/core/internal'
import type { Presentation, Recognised } from '@trustlatch/formats/internal'
import type { Command } from 'commander'
import type { Context } from '../io/context.js'
import { Failure, reasonOf } from '../io/failure.js'
import { outsideFormat, readCredential } from './credential.js'
import { readPrivateKey } from './key.js'
import { readBytes } from './text.js'
import { decodeChain, tryGrantsOf } from './token.js'
import { parseHttpUrl, parseIssuer } from './values.js'

const MAX_BODY_BYTES = 64 * 1024 * 1024

/** What `call`, `sign` and `mcp-bridge` share, spelled as curl does. */
export interface RequestFlags {
  token?: string
  key?: string
  authority?: string
  id?: string
  request?: string
  header?: string[]
  data?: string
  /** Seconds. */
  waitForApproval?: number
}

export interface Draft {
  agent: AgentIdentity
  method: string
  url: URL
  headers: Headers
  body: Buffer | undefined
}

/** The flags that say who is calling, and the headers to send along. */
export function addCredentialFlags(command: Command): Command {
  const collect = (text: string, earlier: string[] = []): string[] => [...earlier, text]
  return command
    .option('--token <token>', 'the token or outside credential itself, @FILE, or - for standard input')
    .option('--key <file>', 'the private key that the token is bound to; a bearer token needs none')
    .option('--authority <url>', 'in place of --token: get one from this authority', parseIssuer)
    .option('--id <id>', 'with --authority: the id that enrol printed')
    .option('-H, --header <line>', "such as 'Accept: application/json'; repeatable", collect)
}

export function addRequestFlags(command: Command): Command {
  // curl would join them with `&`, which would spoil JSON, and commander would keep only the last.
  const once = (text: string, earlier?: string): string => {
    if (earlier !== undefined) throw new Failure('usage', 'Give the whole body in one --data.')
    return text
  }
  return addCredentialFlags(command)
    .option('-X, --request <method>', 'default: GET, or POST with --data')
    .option('-d, --data <body>', 'the body itself, @FILE, or @- for standard input', once)
}

function readUrl(text: string): URL {
  try {
    return parseHttpUrl(text)
  } catch (error) {
    throw new Failure('usage', `The URL is not usable. ${reasonOf(error)}`)
  }
}

function readHeaders(lines: readonly string[]): Headers {
  const headers = new Headers()
  for (const [position, line] of lines.entries()) {
    const [, name, value] = /^([\w!#$%&'*+.^`|~-]+):([\t -~]*)$/.exec(line) ?? []
    if (name === undefined || value === undefined) {
      throw new Failure('usage', `Header ${position + 1} must be one line of ASCII, as in -H 'Name: value'.`)
    }
    headers.append(name, value)
  }
  return headers
}

function isJson(body: Buffer): boolean {
  try {
    return typeof JSON.parse(body.toString()) === 'object'
  } catch {
    return false
  }
}

/** Why a format's credential cannot go with a new request. */
const UNSENDABLE: Record<string, string> = {
  'agent-keys': 'It is the signature of one request. To make another, give --key and no --token.',
  'web-bot-auth': 'It is the signature of one request. To make another, use webBotAuthCredential in code.',
  'agentid-protocol': 'It is a signed body, and no token. Send it with any HTTP client, with X-AgentID-DID.',
  moltrust: "Each request needs MolTrust's own proof of the key, which this command does not make.",
}

function presentOutside(context: Context, outside: Recognised): Promise<Presentation> {
  const { format, details } = outside.inspection
  if (!outside.present) throw outsideFormat(outside, UNSENDABLE[format] ?? 'This command cannot send it.')
  if (typeof details.problem === 'string') throw outsideFormat(outside, details.problem)
  if (Array.isArray(details.disclosures) && details.disclosures.length > 0) {
    context.out.warn('Every disclosure in the credential is sent. trustlatch inspect lists them.')
  }
  return outside.present()
}

/**
 * A token from a file is read again when it nears its expiry, so that a command that runs for long sees a renewal.
 * A file that can be read only once, such as a pipe, keeps its first token.
 */
function renewable(context: Context, argument: string, first: string): string | (() => Promise<string>) {
  const isFile =
    argument.startsWith('@') && statSync(context.path(argument.slice(1)), { throwIfNoEntry: false })?.isFile()
  return isFile ? async () => (await readCredential(context, argument)).token : first
}

/** The agent that `--token` and `--key` make. A mismatch is only remarked on, so that a refusal can be tried. */
async function readAgent(context: Context, flags: RequestFlags): Promise<AgentIdentity> {
  const { authority, id, waitForApproval } = flags
  if ((authority ?? id) !== undefined && !(authority && id && flags.key && flags.token === undefined)) {
    throw new Failure('usage', '--authority, --id and --key go together, and take the place of --token.')
  }
  if ((flags.token ?? flags.key) === undefined) {
    throw new Failure('usage', 'Give --token, and the --key that it is bound to.')
  }
  const { token, outside } = flags.token === undefined ? {} : await readCredential(context, flags.token)
  const presentation = outside
    ? await presentOutside(context, outside)
    : { trustToken: token && renewable(context, flags.token as string, token) }
  const grants = token === undefined || outside ? [] : tryGrantsOf(decodeChain(token))
  const bound = grants instanceof Refusal ? undefined : await grants.at(-1)?.key?.thumbprint()
  const key = flags.key === undefined ? undefined : await readPrivateKey(context, flags.key, bound)
  if (bound && bound !== key?.thumbprint) {
    context.out.warn(
      `The token is bound to the key ${bound}, and --key ${key ? 'is another' : 'is missing'}.`,
    )
  }
  const { fetch, now } = context.host
  return new AgentIdentity({
    ...presentation,
    authority,
    id,
    privateJwk: key?.privateJwk,
    waitForApproval,
    fetch,
    now,
  })
}

export async function readRequest(context: Context, flags: RequestFlags, target: string): Promise<Draft> {
  const { data } = flags
  const url = readUrl(target)
  const headers = readHeaders(flags.header ?? [])
  const method = (flags.request ?? (data === undefined ? 'GET' : 'POST')).toUpperCase()
  if (!/^[A-Z-]+$/.test(method)) throw new Failure('usage', '-X takes a method, such as POST.')
  if (data !== undefined && (method === 'GET' || method === 'HEAD')) {
    throw new Failure('usage', `A ${method} request cannot have --data.`)
  }
  const agent = await readAgent(context, flags)
  let body: Buffer | undefined
  if (data !== undefined) {
    body = data.startsWith('@') ? await readBytes(context, data.slice(1), MAX_BODY_BYTES) : Buffer.from(data)
    // The type is signed, so it cannot be left for the client to add.
    if (!headers.has('content-type')) {
      headers.set('content-type', isJson(body) ? 'application/json' : 'application/x-www-form-urlencoded')
    }
  }
  if (url.protocol === 'http:' && !isLoopback(url.hostname)) {
    context.out.warn('The URL is plain http, so anyone on the path can read the token.')
  }
  return { agent, method, url, headers, body }
}
