import { defineCommand, TOKEN_FORMS } from '../define.js'
import { readToken } from '../input/credential.js'
import { decodeChain } from '../input/token.js'
import { parseCount } from '../input/values.js'
import { EXIT, Failure } from '../io/failure.js'
import { plural } from '../io/output.js'
import { findGrant, revokeWhere } from '../state/grants.js'
import { REPUBLISH } from '../state/keyring.js'
import { updateState } from '../state/store.js'

interface Flags {
  subject?: string
  index?: number
  force?: boolean
}

export const revoke = defineCommand<Flags>({
  usage: 'revoke [token]',
  summary: 'Revoke a token, or all of an agent',
  details: `Its renewals and delegations go with it. ${TOKEN_FORMS}`,
  examples: ['revoke @agent.jwt', 'revoke --subject billing-bot'],
  usesState: true,
  flags: (command) =>
    command
      .option('--subject <name>', 'every token issued to this agent so far')
      .option('--index <n>', 'the token with this status index', parseCount)
      .option('--force', 'given a delegation, revoke the token that it began with'),

  async run(context, { subject, index, force }, argument?: string) {
    if ([argument, subject, index].filter((given) => given !== undefined).length !== 1) {
      throw new Failure('usage', 'Give one of a token, --subject and --index.')
    }
    const chain = argument === undefined ? undefined : decodeChain(await readToken(context, argument))
    if (chain && chain.length > 1 && !force) {
      const advice = 'With --force, the token that it began with is revoked, and so all of its delegations.'
      throw new Failure('usage', `A delegation cannot be revoked alone. ${advice}`)
    }
    const { matched, revoked } = await updateState(context, async (state) => {
      const wanted = chain ? (await findGrant(state, chain[0])).statusIndex : index
      return revokeWhere(state, context.seconds(), (grant, at) => at === wanted || grant.subject === subject)
    })
    // A mistyped name must not look like a revocation.
    if (matched.length === 0) {
      throw new Failure('not_found', 'No such token was issued here. See trustlatch status --all.', EXIT.no)
    }
    const before = matched.length - revoked.length
    context.out.result({ statusIndexes: matched, newlyRevoked: revoked.length }, [
      `Revoked ${plural(revoked.length, 'token')}${before > 0 ? `; ${before} already revoked` : ''}.`,
    ])
    context.out.remark(REPUBLISH)
  },
})
