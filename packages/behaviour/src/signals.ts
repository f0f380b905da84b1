// The four signals. Their names, steps and weights are AgentID's; what counts as usual is not.
import { type Baseline, type Day, HOUR_MS, type KnownAction } from './baseline.js'

/** One way in which a request is unusual, and the risk that it adds. */
export interface BehaviourReason {
  type: 'frequency_spike' | 'unusual_hour' | 'new_action' | 'trust_drop'
  /** What it adds to the risk. */
  risk: number
  detail: string
}

/** Earlier days with a call that are needed before rate and actions are judged, and before hours are. */
const LEARNING_DAYS = 3
const LEARNING_DAYS_FOR_HOURS = 7

const SPIKES = [
  { times: 3, atLeast: 10, risk: 10 },
  { times: 5, atLeast: 25, risk: 30 },
  { times: 10, atLeast: 50, risk: 50 },
]

/** Today is left out, so that what an agent does now cannot excuse itself. */
export const pastDays = ({ days, hour }: Baseline): Day[] =>
  days.filter(([day]) => day < Math.floor(hour / 24))

/**
 * The counter's values above which a call is a spike, lowest first. Usual is the busiest hour of a busy day, as a
 * mean over all hours would flag every agent that rests at night. The last 60 minutes are this hour's calls and
 * a share of the hour before.
 */
export function spikeBounds(baseline: Baseline, now: number): number[] {
  const peaks = pastDays(baseline).map(([, peak]) => peak)
  if (peaks.length < LEARNING_DAYS) return []
  const usual = peaks.sort((a, b) => a - b)[Math.floor(peaks.length * 0.75)] as number
  const carried = baseline.before.calls * Math.min(1, baseline.hour + 1 - now / HOUR_MS)
  return SPIKES.map(({ times, atLeast }) =>
    Math.max(0, baseline.mark + Math.ceil(Math.max(usual * times, atLeast) - carried)),
  )
}

export function frequencySpike(boundsPassed: number): BehaviourReason | undefined {
  const spike = SPIKES[boundsPassed - 1]
  if (!spike) return undefined
  const detail = `The last hour had at least ${spike.times} times the calls of a usual busy hour.`
  return { type: 'frequency_spike', risk: spike.risk, detail }
}

/** Hours are a set, not a range, so that a night shift or two shifts a day have quiet hours too. */
export function unusualHour(baseline: Baseline): BehaviourReason | undefined {
  const days = pastDays(baseline)
  if (days.length < LEARNING_DAYS_FOR_HOURS) return undefined
  const hour = baseline.hour % 24
  const near = (1 << hour) | (1 << ((hour + 1) % 24)) | (1 << ((hour + 23) % 24))
  if (days.filter(([, , active]) => active & near).length >= days.length / 10) return undefined
  return { type: 'unusual_hour', risk: 30, detail: `This agent seldom calls around ${hour}:00 UTC.` }
}

/** Known actions of one family that show its blank to be an id. */
const FAMILY_SIZE = 3
const NEW_FOR_SECONDS = 3600

/** Also gives the record to keep of this action, unless its family stands for it. */
export function newAction(
  baseline: Baseline,
  [hash, family]: [string, string],
  now: number,
): { reason?: BehaviourReason; record?: KnownAction } {
  const seconds = Math.floor(now / 1000)
  const today = Math.floor(baseline.hour / 24)
  const isNew = ([, , since]: KnownAction): boolean => seconds - since < NEW_FOR_SECONDS
  const known = baseline.actions.find(([other]) => other === hash)
  const relatives = baseline.actions.filter((action) => action[1] === family && !isNew(action))
  if (!known && relatives.length >= FAMILY_SIZE) return {}
  const isLearning = pastDays(baseline).length < LEARNING_DAYS
  const record: KnownAction = [hash, family, known?.[2] ?? (isLearning ? 0 : seconds), today]
  if (!isNew(record)) return { record }
  const count = baseline.actions.filter(isNew).length + (known ? 0 : 1)
  const detail = `This action is new for this agent${count > 1 ? `, one of ${count} in the last hour` : ''}.`
  return { record, reason: { type: 'new_action', risk: Math.min(50, 10 * count), detail } }
}

/** An agent that showed a level within this time holds tokens of several, and has not fallen to it. */
const LEVEL_MEMORY_HOURS = 7 * 24
const DROP_SECONDS = 24 * 3600

/** A level is the issuer's word, so it is noted even if the call is refused. */
export function noteLevel(baseline: Baseline, level: number, now: number): void {
  const { levels, hour } = baseline
  const isFamiliar = hour - (levels[level] ?? 0) <= LEVEL_MEMORY_HOURS
  const latest = levels.lastIndexOf(Math.max(...levels))
  if (!isFamiliar && latest > level && levels[latest] !== 0) baseline.drop = [level, Math.floor(now / 1000)]
  levels[level] = hour
}

export function trustDrop({ drop }: Baseline, level: number, now: number): BehaviourReason | undefined {
  if (!drop || level > drop[0] || Math.floor(now / 1000) - drop[1] >= DROP_SECONDS) return undefined
  return {
    type: 'trust_drop',
    risk: 50,
    detail: `This agent's level fell to L${drop[0]} within the last day.`,
  }
}
