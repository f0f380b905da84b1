import type { CheckContext, Finish, ResponseSummary, Rule } from '@trustlatch/core'
import { type GuardedRequest, refuse } from '@trustlatch/core/extend'
import { digestKey } from '@trustlatch/core/internal'

const SESSION_HEADER = 'mcp-session-id'

const HOUR_MS = 3_600_000
/** A binding is renewed at most hourly, so it lasts at least 24 hours from its last use. */
const BINDING_MS = 25 * HOUR_MS
/** How long an opening stays announced if its process dies. */
const OPENING_MS = 60_000
/** The pauses between looks for a binding that is on its way. Together they outlast a store call's deadline. */
const PAUSES_MS = [5, 20, 50, 125, 300, 500, 1000]

const succeeded = (response?: ResponseSummary): response is ResponseSummary =>
  response !== undefined && response.status < 300

/**
 * One caller's sessions at one endpoint. A binding's key is made of owner and id, so another agent's session
 * looks exactly like one that does not exist. The digit in each key is the version of what is stored.
 */
class Sessions {
  readonly #context: CheckContext
  readonly #group: string
  readonly #owner: string[]

  constructor(context: CheckContext, path: string) {
    const { agent } = context
    this.#context = context
    this.#group = context.group ?? 'anonymous'
    this.#owner = agent
      ? [path, agent.issuer, agent.id, ...(agent.onBehalfOf ? [agent.onBehalfOf.id] : [])]
      : [path, '', '']
  }

  async #bindingKey(id: string): Promise<string> {
    return `mcp1:s:${await digestKey(...this.#owner, id)}`
  }

  /** Moves the count of this caller's openings that are under way. False if that would pass `max`. */
  async #countOpenings(by: number, max = Number.MAX_SAFE_INTEGER): Promise<boolean> {
    const key = `mcp1:o:${await digestKey(...this.#owner)}`
    return (await this.#context.store.add(this.#group, [{ key, by, max, ttlMs: OPENING_MS }])) < 0
  }

  async #bind(id: string): Promise<void> {
    const { store, now } = this.#context
    await store.set(this.#group, await this.#bindingKey(id), String(now()), BINDING_MS)
  }

  async #isBound(id: string): Promise<boolean> {
    const { store, now } = this.#context
    const [boundAt] = await store.get(this.#group, [await this.#bindingKey(id)])
    if (boundAt === undefined) return false
    if (now() - Number(boundAt) >= HOUR_MS) await this.#bind(id)
    return true
  }

  /**
   * The id exists only once the handler sends it, and the client may be back, at any replica, before the store has
   * it. So the opening is announced before the handler runs, and {@link assertOwn} waits for it.
   */
  async open(): Promise<Finish> {
    await this.#countOpenings(1)
    const record = async (response?: ResponseSummary): Promise<void> => {
      const id = succeeded(response) && response.headers.get(SESSION_HEADER)
      if (id) await this.#bind(id)
      await this.#countOpenings(-1)
    }
    let recorded: Promise<void> | undefined
    const finish = (response?: ResponseSummary): Promise<void> => {
      recorded ??= record(response)
      return recorded
    }
    // The reply may be a stream that ends much later. A failure is reported when it does.
    this.#context.onResponseHead((head) => finish(head).catch(() => {}))
    return finish
  }

  /** Refuses unless this caller opened the session. */
  async assertOwn(id: string): Promise<void> {
    if (await this.#isBound(id)) return
    for (const pause of PAUSES_MS) {
      // In this order, since an opening is withdrawn only after its binding is written.
      const settled = await this.#countOpenings(0, 0)
      if (!settled) await new Promise((resolve) => setTimeout(resolve, pause))
      if (await this.#isBound(id)) return
      if (settled)
        throw refuse('session_unknown', 'This agent has no such MCP session. Initialize a new one.')
    }
    throw refuse('store_unavailable', 'This API has not yet recorded the MCP session. Try again shortly.')
  }

  async close(id: string): Promise<void> {
    await this.#context.store.set(this.#group, await this.#bindingKey(id), undefined)
  }
}

/** The rules that tie sessions to their openers: one for a request that names a session, one for `initialize`. */
export function sessionRules(path: string): (request: GuardedRequest, opens: boolean) => Rule[] {
  const anyone = { minTrust: 'L0', optional: true } as const

  async function checkOwner(context: CheckContext): Promise<Finish | undefined> {
    const id = context.request.headers.get(SESSION_HEADER) as string
    const sessions = new Sessions(context, path)
    await sessions.assertOwn(id)
    if (context.request.method !== 'DELETE') return undefined
    return (response) => (succeeded(response) ? sessions.close(id) : undefined)
  }

  const using: Rule = { ...anyone, checks: [checkOwner] }
  const opening: Rule = { ...anyone, checks: [(context) => new Sessions(context, path).open()] }
  return ({ headers }, opens) => [
    ...(headers.get(SESSION_HEADER) === null ? [] : [using]),
    ...(opens ? [opening] : []),
  ]
}
