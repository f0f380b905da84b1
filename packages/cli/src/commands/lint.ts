import type { Grant } from '@trustlatch/core/internal'
import { defineCommand, TOKEN_FORMS } from '../define.js'
import { readToken } from '../input/credential.js'
import { formatDuration } from '../input/time.js'
import { decodeChain, grantsOf } from '../input/token.js'

const HOUR = 3600
const DAY = 24 * HOUR
const ONLY_OURS = "What it allows rests on each API's settings, so lint takes only trustlatch's own tokens."
const TONES = { pass: 'green', warn: 'yellow', fail: 'red' } as const

type Finding = readonly [keyof typeof TONES, string]

interface Subject {
  grants: readonly [Grant, ...Grant[]]
  /** The last link, whose rights are the agent's. */
  leaf: Grant
  /** Seconds from its start, or from now if it names none. */
  lifetime: number
  now: number
}

const CHECKS: Record<string, (subject: Subject) => Finding> = {
  lifetime({ leaf, lifetime, now }) {
    const span = `It lasts ${formatDuration(lifetime)}.`
    if (leaf.expiresAt <= now) return ['fail', 'It has expired.']
    if (lifetime <= DAY) return ['pass', span]
    return [lifetime > 90 * DAY ? 'fail' : 'warn', `${span} Prefer a day or less, and renew it.`]
  },

  binding({ leaf }) {
    if (leaf.key) return ['pass', 'It is bound to a key, so it is useless to a thief.']
    if (!leaf.audience) return ['fail', 'It is bound to neither key nor audience. Issue it with --key.']
    return [leaf.trustLevel >= 'L3' ? 'fail' : 'warn', 'Whoever sees it can use it. Issue it with --key.']
  },

  scopes({ leaf: { scopes, trustLevel } }) {
    const broad = scopes.filter((scope) => scope.endsWith(':*'))
    if (scopes.includes('*'))
      return ['warn', 'A bare * grants nothing here, and may grant everything elsewhere.']
    if (broad.length > 0) return ['warn', `${broad.join(', ')} will cover scopes added later too. Name each.`]
    if (trustLevel === 'L4') return ['warn', 'L4 passes every route that asks only for a level.']
    return ['pass', 'It has no wildcard.']
  },

  limits({ grants, leaf }) {
    const limits = grants.map((grant) => grant.limits)
    const capsMoney = limits.some((l) => (l.maxAmount ?? l.dailyAmount ?? l.approvalAbove) !== undefined)
    if (!capsMoney && (leaf.trustLevel >= 'L3' || leaf.wallets.length > 0)) {
      return ['warn', 'It may pay, with no cap. Add --max-amount or --daily-amount.']
    }
    if (limits.some(({ source }) => Object.keys(source).some((name) => name !== 'currency'))) {
      return ['pass', 'It has limits.']
    }
    return leaf.trustLevel >= 'L2'
      ? ['warn', 'It may write, with no limit. Add --rate or --max-uses.']
      : ['pass', 'It has none, and its level neither writes nor pays.']
  },

  revocation({ grants: [{ status }], lifetime }) {
    if (status) return ['pass', `It can be revoked, at status index ${status.index}.`]
    return [lifetime > HOUR ? 'fail' : 'warn', 'It has no status index, so it cannot be revoked.']
  },
}

export const lint = defineCommand<{ strict?: boolean }>({
  usage: 'lint <token>',
  summary: 'Judge how much harm a token could do',
  details: `It reads the claims, and does not verify them. ${TOKEN_FORMS}`,
  examples: ['lint @agent.jwt --strict'],
  flags: (command) => command.option('--strict', 'exit with 1 for a warning too'),

  async run(context, { strict }, argument) {
    const grants = grantsOf(decodeChain(await readToken(context, argument, ONLY_OURS)))
    const leaf = grants.at(-1) as Grant
    const now = context.seconds()
    const subject = { grants, leaf, now, lifetime: leaf.expiresAt - (leaf.notBefore || now) }
    const checks = Object.entries(CHECKS).map(([name, check]) => {
      const [result, detail] = check(subject)
      return { name, result, detail }
    })
    const worst = ['fail', 'warn'].find((result) => checks.some((check) => check.result === result)) ?? 'pass'
    context.out.result(
      { verified: false, result: worst, checks },
      checks.map(({ name, result, detail }) => [[TONES[result], result], `  ${name.padEnd(10)}  ${detail}`]),
    )
    context.out.remark('The token was not verified. trustlatch verify does that.')
    if (worst === 'fail' || (strict && worst === 'warn')) context.sayNo()
  },
})
