import type { Agent, Check, CheckContext, Finish, Locals } from '@trustlatch/core'
import { Refusal } from '@trustlatch/core/extend'
import {
  assertOption,
  checkKeys,
  digestKey,
  isFiniteNumber,
  isObject,
  toList,
} from '@trustlatch/core/internal'
import { toolsOf } from './actions.js'
import { Counter } from './counter.js'
import { compilePattern, type Matcher } from './patterns.js'
import { rootGroup } from './root-group.js'

/** Two actions, of which an agent may not take the second soon after the first. */
export interface ForbiddenSequence {
  /** `'PUT /payees/:id'`, `'* /admin/**'` or `'tool:set_payee'`, or a list of which any counts. */
  after: string | readonly string[]
  then: string | readonly string[]
  /** From the end of the first action. */
  withinSeconds: number
}

/** The options of {@link sequence}. */
export interface SequenceOptions {
  forbid: readonly ForbiddenSequence[]
  /** `'observe'` only warns, in `locals.sequence`. Default `'enforce'`. */
  mode?: 'enforce' | 'observe'
}

interface Step {
  source: ForbiddenSequence
  isFirst: Matcher
  isSecond: Matcher
}

const MAX_SECONDS = 366 * 86_400

function compileStep(source: ForbiddenSequence, index: number): Step {
  const what = `forbid[${index}]`
  assertOption(isObject(source), `${what} must be { after, then, withinSeconds }`)
  // `checkKeys` would take an object with a `then` for a promise.
  const { then: _, ...others } = source
  checkKeys(others, ['after', 'then', 'withinSeconds'], what)
  const { withinSeconds } = source
  assertOption(
    isFiniteNumber(withinSeconds) && withinSeconds > 0 && withinSeconds <= MAX_SECONDS,
    `${what}.withinSeconds must be a number above 0, and at most a year`,
  )
  const anyOf = (name: 'after' | 'then'): Matcher => {
    const matchers = toList(source[name]).map((pattern) => compilePattern(pattern, `${what}.${name}`))
    assertOption(matchers.length > 0, `${what} needs "${name}"`)
    return (context, tool) => matchers.some((matches) => matches(context, tool))
  }
  return { source: Object.freeze({ ...source }), isFirst: anyOf('after'), isSecond: anyOf('then') }
}

/** What the store knows of one root agent's first actions under one rule. */
class Trace {
  readonly #running: Counter
  readonly #group: string
  readonly #endedKey: string

  constructor(
    private readonly context: CheckContext,
    group: string,
    key: string,
    private readonly windowMs: number,
  ) {
    this.#group = group
    this.#running = new Counter(context.store, this.#group, `q:running:${key}`, windowMs)
    this.#endedKey = `q:ended:${key}`
  }

  /** Reads in the opposite order to the writes of {@link begin}'s finish, so that one of the two always shows. */
  async isRecent(ownCalls: number): Promise<boolean> {
    if ((await this.#running.exceeds([ownCalls])) > 0) return true
    const [ended] = await this.context.store.get(this.#group, [this.#endedKey])
    return ended !== undefined && this.context.now() - Number(ended) < this.windowMs
  }

  /** Counts from before the handler runs, so that sending both actions at once gains nothing. */
  async begin(): Promise<Finish> {
    await this.#running.move(1)
    return async (response) => {
      const { store, now } = this.context
      const wasTurnedAway = response && response.status >= 400 && response.status < 500
      if (!wasTurnedAway) await store.set(this.#group, this.#endedKey, String(now()), this.windowMs)
      await this.#running.move(-1)
    }
  }
}

/** The rules under which a request was counted as a first action, by this guard or an earlier one. */
const begun = new WeakMap<Locals, Set<string>>()

/** Gives the rules that the request breaks, and adds to `finishes` for each that it starts. */
async function follow(
  context: CheckContext,
  agent: Agent,
  steps: Step[],
  finishes: Finish[],
): Promise<ForbiddenSequence[]> {
  const own = begun.get(context.locals) ?? new Set()
  begun.set(context.locals, own)
  const broken: ForbiddenSequence[] = []
  const tools = toolsOf(context)
  const calls = tools.length > 0 ? tools : [undefined]
  const matching = (matches: Matcher): number[] =>
    [...calls.keys()].filter((at) => matches(context, calls[at]))
  for (const { source, isFirst, isSecond } of steps) {
    const [firsts, seconds] = [matching(isFirst), matching(isSecond)]
    const [starts, ends] = [firsts.length > 0, seconds.length > 0]
    if (!starts && !ends) continue
    // The calls of an MCP batch run in no fixed order.
    const hasBoth = firsts.some((first) => seconds.some((second) => second !== first))
    const key = await digestKey(source.withinSeconds, ...toList(source.after))
    const trace = new Trace(context, await rootGroup(agent), key, Math.ceil(source.withinSeconds * 1000))
    if (starts && !own.has(key)) {
      finishes.push(await trace.begin())
      own.add(key)
    }
    if (hasBoth || (ends && (await trace.isRecent(own.has(key) ? 1 : 0)))) broken.push(source)
  }
  return broken
}

const REFUSED = { status: 403, headers: { get: () => null } }

/**
 * A check that refuses, or warns of, one action soon after another. It must see both, so give it to the guard in
 * front of both. An agent and its delegates count as one.
 */
export function sequence(options: SequenceOptions): Check {
  checkKeys(options, ['forbid', 'mode'], 'the options of sequence')
  const { forbid, mode = 'enforce' } = options
  assertOption(
    Array.isArray(forbid) && forbid.length > 0,
    'forbid must be a list of { after, then, withinSeconds }',
  )
  assertOption(mode === 'enforce' || mode === 'observe', "mode must be 'enforce' or 'observe'")
  const steps = forbid.map(compileStep)

  return async function checkSequence(context) {
    if (!context.agent) return undefined
    const finishes: Finish[] = []
    const finish: Finish = async (response) => {
      await Promise.all(finishes.map((each) => each(response)))
    }
    let broken: ForbiddenSequence[] = []
    try {
      broken = await follow(context, context.agent, steps, finishes)
    } catch (error) {
      if (mode === 'enforce' || !(error instanceof Refusal)) throw error
    }
    const [first] = broken
    if (first) context.locals.sequence = [...(context.locals.sequence ?? []), ...broken]
    if (!first || mode === 'observe') return finishes.length > 0 ? finish : undefined
    // A check that refuses is not told of the response.
    await finish(REFUSED)
    return {
      detail: `This action may not follow one that the agent took in the last ${first.withinSeconds} seconds.`,
    }
  }
}
