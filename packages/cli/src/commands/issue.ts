import type { TrustLevel } from '@trustlatch/core'
import { defineCommand } from '../define.js'
import { addGrantFlags, type GrantFlags, lifetimeOf, termsOf } from '../input/grant-flags.js'
import { readKey } from '../input/key.js'
import { formatExpiry } from '../input/time.js'
import { parseLevel, parseScore } from '../input/values.js'
import { Failure } from '../io/failure.js'
import { mint } from '../state/grants.js'
import { updateWithKey } from '../state/store.js'

interface Flags extends GrantFlags {
  subject: string
  level: TrustLevel
  key?: string
  score?: number
}

export const issue = defineCommand<Flags>({
  usage: 'issue',
  summary: 'Issue a token to an agent',
  details: 'It must be bound: to a key, to an audience, or to both.',
  examples: [
    'issue --subject billing-bot --level L2 --scopes orders:write --key agent.key > agent.jwt',
    'issue --subject buyer --level L3 --key agent.key --max-amount 50 --currency USD --until 2030-01-31',
  ],
  usesState: true,
  flags(command) {
    command
      .requiredOption('--subject <name>', "the agent's id")
      .requiredOption(
        '--level <level>',
        'L0 unknown, L1 identified, L2 may write, L3 may pay, L4 full',
        parseLevel,
      )
      .option('--key <file>', "the agent's key, public or private; every request must then be signed by it")
      .option('--score <0-100>', "the agent's trust score", parseScore)
    addGrantFlags(command, '1h')
  },

  async run(context, flags) {
    const { subject, level: trustLevel, key, score } = flags
    if (key === undefined && !flags.audience) {
      const advice = "Give --key FILE (see trustlatch keygen), or --audience URL for one API's bearer token."
      throw new Failure('usage', `A token must be bound. ${advice}`)
    }
    if (key === undefined && flags.maxDepth) {
      throw new Failure('usage', '--max-depth needs --key, since a delegation is signed with that key.')
    }
    const terms = { subject, trustLevel, score, ...termsOf(flags) }
    const publicJwk = key === undefined ? undefined : (await readKey(context, key)).publicJwk
    const issued = await updateWithKey(context, (state, signingKey) => {
      const now = context.seconds()
      return mint(state, signingKey, { ...terms, publicJwk, expiresIn: lifetimeOf(flags, now) }, now)
    })
    context.out.result(issued, [issued.token])
    const expiry = formatExpiry(issued.expiresAt, context.seconds())
    context.out.remark(
      `Issued ${trustLevel} to ${subject}, with status index ${issued.statusIndex}, until ${expiry}.`,
    )
  },
})
