import {
  type Attributes,
  type Counter,
  type Histogram,
  type MeterProvider,
  metrics,
} from '@opentelemetry/api'
import type { Decision } from '@trustlatch/core'
import { assertOption, checkKeys, isStringList, REFUSAL_CODES } from '@trustlatch/core/internal'

/** The options of {@link decisionMetrics}. */
export interface DecisionMetricsOptions {
  /** The provider to record with. The default is the global provider, even if that is registered later. */
  meterProvider?: MeterProvider
  /** The codes of your own checks. Any that is not listed is counted as `other`, since it might be a caller's text. */
  codes?: readonly string[]
}

interface Instruments {
  provider: MeterProvider
  count: Counter
  duration: Histogram
}

/** Seconds. A refusal takes well under a millisecond, and an admitted request as long as its handler. */
const BUCKETS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10]

function createInstruments(provider: MeterProvider): Instruments {
  const meter = provider.getMeter('trustlatch')
  return {
    provider,
    count: meter.createCounter('trustlatch.decisions', {
      description: 'Requests that a guard decided',
      unit: '{request}',
    }),
    duration: meter.createHistogram('trustlatch.request.duration', {
      description: 'From the first guard to the refusal, or to the end of the response',
      unit: 's',
      advice: { explicitBucketBoundaries: BUCKETS },
    }),
  }
}

/** Each value comes from a closed list or from the configuration, so no caller can add a series. */
function toAttributes({ allowed, enforced, code, agent }: Decision, codes: ReadonlySet<string>): Attributes {
  return {
    'trustlatch.outcome': allowed ? 'allowed' : enforced ? 'refused' : 'would_refuse',
    'trustlatch.code': code === undefined ? 'none' : codes.has(code) ? code : 'other',
    'trustlatch.level': agent?.trustLevel ?? 'none',
    'trustlatch.format': agent?.format ?? 'none',
  }
}

/**
 * An `onDecision` that counts and times requests with OpenTelemetry, by outcome, code, level and format.
 *
 * ```ts
 * app.use(verifyAgentTrust({ issuers, origin, onDecision: decisionMetrics() }))
 * ```
 */
export function decisionMetrics(options: DecisionMetricsOptions = {}): (decision: Decision) => void {
  checkKeys(options, ['meterProvider', 'codes'], 'the options of decisionMetrics')
  const { meterProvider, codes = [] } = options
  assertOption(
    meterProvider === undefined || typeof meterProvider?.getMeter === 'function',
    'meterProvider must be an OpenTelemetry MeterProvider. Leave it out to use the global one',
  )
  assertOption(isStringList(codes), 'codes must be a list of strings')
  const known = new Set([...REFUSAL_CODES, ...codes])
  let instruments: Instruments | undefined

  return (decision) => {
    // Instruments made before the SDK starts would stay mute for ever.
    const provider = meterProvider ?? metrics.getMeterProvider()
    if (instruments?.provider !== provider) instruments = createInstruments(provider)
    const attributes = toAttributes(decision, known)
    instruments.count.add(1, attributes)
    instruments.duration.record(decision.durationMs / 1000, attributes)
  }
}
