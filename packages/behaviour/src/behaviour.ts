import type { Agent, Check, CheckContext, Locals, Store } from '@trustlatch/core'
import { Refusal } from '@trustlatch/core/extend'
import {
  assertOption,
  checkKeys,
  checkTypes,
  digestKey,
  isFiniteNumber,
  TRUST_LEVELS,
} from '@trustlatch/core/internal'
import { type Action, actionsOf } from './actions.js'
import { BASELINE_TTL_MS, HOUR_MS, learnAction, newBaseline, parseBaseline, startHour } from './baseline.js'
import { Counter } from './counter.js'
import { rootGroup } from './root-group.js'
import {
  type BehaviourReason,
  frequencySpike,
  newAction,
  noteLevel,
  spikeBounds,
  trustDrop,
  unusualHour,
} from './signals.js'

/** The options of {@link behaviour}. */
export interface BehaviourOptions {
  /** 0 to 100. A higher risk is refused. By default nothing is. */
  maxRisk?: number
  /** Names what a request does. Where it gives nothing, the name is the MCP tool, or the method and path less ids. */
  action?: (context: CheckContext) => string | undefined
}

/** How unusual a request is for its agent. The check puts this in `locals.behaviour`. */
export interface Behaviour {
  /** The sum of the reasons' risks, up to 100. */
  risk: number
  reasons: BehaviourReason[]
}

const BASELINE_KEY = 'b:baseline'
const CALLS_KEY = 'b:calls'

/** Counts calls, and gives how many of `bounds` they are above. Usual ones need one trip to the store. */
async function countCalls(calls: Counter, count: number, bounds: number[]): Promise<number> {
  // Each try is atomic, so that calls which arrive together cannot all pass as the last one under a bound.
  for (const [passed, bound] of bounds.entries()) if (await calls.move(count, bound)) return passed
  await calls.move(count)
  return bounds.length
}

const shortHash = async (text: string): Promise<string> => (await digestKey(text)).slice(0, 11)

interface Assessment {
  behaviour: Behaviour
  /** Takes back what the call taught, if a later guard's stricter check refuses it. */
  unlearn?: () => Promise<void>
}

/** Reads the baseline anew, since a call that came meanwhile may have written these actions again. */
async function unlearn(store: Store, group: string, hashes: string[]): Promise<void> {
  const [stored] = await store.get(group, [BASELINE_KEY])
  const baseline = parseBaseline(stored)
  if (!baseline) return
  const actions = baseline.actions.filter(([hash]) => !hashes.includes(hash))
  const text = JSON.stringify({ ...baseline, refused: true, actions })
  if (text !== stored) await store.set(group, BASELINE_KEY, text, BASELINE_TTL_MS)
}

async function assess(
  context: CheckContext,
  agent: Agent,
  actions: Action[],
  maxRisk: number,
): Promise<Assessment> {
  const { store } = context
  const group = await rootGroup(agent)
  const now = context.now()
  const hour = Math.floor(now / HOUR_MS)
  const calls = new Counter(store, group, CALLS_KEY, BASELINE_TTL_MS)

  const [stored] = await store.get(group, [BASELINE_KEY])
  const baseline = parseBaseline(stored) ?? newBaseline(hour, await calls.read(0))
  if (hour > baseline.hour) startHour(baseline, hour, await calls.read(baseline.mark))

  const known = baseline.actions
  baseline.actions = [...known]
  const novel: string[] = []
  let novelty: BehaviourReason | undefined
  for (const { name, family } of actions) {
    const { reason, record } = newAction(baseline, [await shortHash(name), await shortHash(family)], now)
    if (record) learnAction(baseline, record)
    if (record && reason) novel.push(record[0])
    novelty = reason ?? novelty
  }
  const level = TRUST_LEVELS.indexOf(agent.trustLevel)
  // A delegate's level is its parent's choice, and says nothing about the issuer's opinion.
  if (agent.delegatedBy.length === 0) noteLevel(baseline, level, now)
  const reasons = [
    frequencySpike(await countCalls(calls, actions.length, spikeBounds(baseline, now))),
    unusualHour(baseline),
    novelty,
    trustDrop(baseline, level, now),
  ].filter((reason) => reason !== undefined)
  const risk = Math.min(
    100,
    reasons.reduce((sum, reason) => sum + reason.risk, 0),
  )

  if (risk > maxRisk) Object.assign(baseline, { refused: true, actions: known })
  // Most calls change nothing here. Of two that do at once, one is forgotten until it comes again.
  const text = JSON.stringify(baseline)
  if (text !== stored) await store.set(group, BASELINE_KEY, text, BASELINE_TTL_MS)
  return {
    behaviour: { risk, reasons },
    ...(risk <= maxRisk && { unlearn: () => unlearn(store, group, novel) }),
  }
}

/** A request counts once, however many guards run this check on it. */
const assessments = new WeakMap<Locals, Promise<Assessment>>()

/**
 * A check that compares each call with the agent's own past, and puts the result in `locals.behaviour`. Delegates
 * share their root's baseline. Without `maxRisk` it refuses nothing, not even while the store is down.
 *
 * ```ts
 * app.use(verifyAgentTrust({ issuers, origin, checks: [behaviour({ maxRisk: 49 })] }))
 * ```
 */
export function behaviour(options: BehaviourOptions = {}): Check {
  checkKeys(options, ['maxRisk', 'action'], 'the options of behaviour')
  checkTypes(options, 'function', ['action'])
  const { maxRisk, action: nameAction } = options
  assertOption(
    maxRisk === undefined || (isFiniteNumber(maxRisk) && maxRisk >= 0 && maxRisk <= 100),
    'maxRisk must be a number from 0 to 100',
  )

  return async function checkBehaviour(context) {
    const { agent, locals } = context
    if (!agent) return undefined
    let assessment = assessments.get(locals)
    if (!assessment) {
      const name = nameAction?.(context)
      assertOption(
        name === undefined || typeof name === 'string',
        'action must return a string, or undefined',
      )
      assessment = assess(
        context,
        agent,
        name ? [{ name, family: name }] : actionsOf(context),
        maxRisk ?? 100,
      )
      assessments.set(locals, assessment)
    }
    try {
      locals.behaviour = (await assessment).behaviour
    } catch (error) {
      if (maxRisk === undefined && error instanceof Refusal) return undefined
      throw error
    }
    if (locals.behaviour.risk <= (maxRisk ?? 100)) return undefined
    await (await assessment).unlearn?.()
    // The reasons stay with the owner: they would tell a thief what to avoid.
    return {
      detail: "This call is too unlike the agent's usual behaviour. Try later, or ask the API's owner.",
    }
  }
}
