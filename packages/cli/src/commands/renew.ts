import type { Limits } from '@trustlatch/core'
import { type Jws, readGrant } from '@trustlatch/core/internal'
import type { IssueOptions } from '@trustlatch/issuer'
import { defineCommand, TOKEN_FORMS } from '../define.js'
import { readToken } from '../input/credential.js'
import { addExpiryFlags, type ExpiryFlags, lifetimeOf } from '../input/grant-flags.js'
import { formatExpiry } from '../input/time.js'
import { decodeChain } from '../input/token.js'
import { EXIT, Failure } from '../io/failure.js'
import { findGrant, hasKnownTimes, mint, noRecord } from '../state/grants.js'
import { updateWithKey } from '../state/store.js'

/** The options that give the same claims again. What was left out stays out. */
function optionsOf({ payload }: Jws): IssueOptions {
  const { subject, trustLevel, scopes, key, score } = readGrant(payload)
  return {
    subject,
    trustLevel,
    score,
    publicJwk: key?.jwk,
    scopes: payload.scope === undefined ? undefined : scopes,
    audience: payload.aud as IssueOptions['audience'],
    limits: payload.limits as Limits | undefined,
    wallets: payload.wallets as string[] | undefined,
    maxDepth: payload.max_depth as number | undefined,
  }
}

export const renew = defineCommand<ExpiryFlags>({
  usage: 'renew <token>',
  summary: 'Issue the same grant again, with a new expiry',
  details: `An expired token can be renewed, and a revoked one cannot. ${TOKEN_FORMS}`,
  examples: ['renew @agent.jwt --expires-in 7d > renewed.jwt'],
  usesState: true,
  flags: (command) => addExpiryFlags(command, 'as long as before'),

  async run(context, flags, argument) {
    const [root, ...delegations] = decodeChain(await readToken(context, argument))
    if (delegations.length > 0) {
      throw new Failure(
        'usage',
        'This is a delegation. Renew the token that it began with, and delegate again.',
      )
    }
    const issued = await updateWithKey(context, async (state, signingKey) => {
      const { statusIndex, grant, key } = await findGrant(state, root)
      if (key.compromisedAt !== undefined) {
        throw new Failure(
          'key_compromised',
          'The token was signed by a compromised key. Issue a new one.',
          EXIT.no,
        )
      }
      if (grant.revokedAt !== undefined) {
        throw new Failure('revoked', 'The token was revoked, so it cannot be renewed.', EXIT.no)
      }
      if (!hasKnownTimes(root, grant, key)) throw noRecord()
      const now = context.seconds()
      const expiresIn = lifetimeOf(flags, now) ?? Number(root.payload.exp) - Number(root.payload.iat)
      // With one index for all, revoking any token of a grant revokes the rest, and leaves none to renew from.
      return mint(state, signingKey, { ...optionsOf(root), statusIndex, expiresIn }, now)
    })
    context.out.result(issued, [issued.token])
    context.out.remark(
      `Renewed ${issued.subject} until ${formatExpiry(issued.expiresAt, context.seconds())}.`,
    )
    if (optionsOf(root).limits?.maxUses !== undefined) context.out.warn('The new token has its uses afresh.')
  },
})
