import { generateKey } from '@trustlatch/agent'
import type { SigningAlgorithm } from '@trustlatch/core/internal'
import { defineCommand } from '../define.js'
import { formatDate } from '../input/time.js'
import { algorithmOption } from '../input/values.js'
import { Failure } from '../io/failure.js'
import { plural } from '../io/output.js'
import { revokeWhere } from '../state/grants.js'
import { algorithmOf, installKey, REPUBLISH, standingOf } from '../state/keyring.js'
import { updateWithKey } from '../state/store.js'

interface Flags {
  alg?: SigningAlgorithm
  compromised?: boolean
  kid?: string
}

export const rotate = defineCommand<Flags>({
  usage: 'rotate',
  summary: 'Switch to a new signing key',
  details: 'The old one stays published until its tokens have expired.',
  examples: ['rotate', 'rotate --compromised'],
  usesState: true,
  flags: (command) =>
    command
      .option('--compromised', 'withdraw the old key at once, and revoke its tokens')
      .option('--kid <kid>', 'with --compromised: the key that leaked, if it is an earlier one')
      .addOption(algorithmOption('of the new key, as before unless given')),

  async run(context, { alg, compromised, kid }) {
    if (kid !== undefined && !compromised) throw new Failure('usage', '--kid needs --compromised.')
    const result = await updateWithKey(context, async (state) => {
      const now = context.seconds()
      const [current] = state.keys
      const old = kid === undefined ? current : state.keys.find((key) => key.kid === kid)
      if (!old) throw new Failure('usage', 'No key has this --kid. See trustlatch keys list.')
      if (compromised) old.compromisedAt ??= now
      // Verifiers fetch the status list more often than the keys, and some have their keys pinned.
      const { revoked } = revokeWhere(state, now, (grant) => compromised === true && grant.kid === old.kid)
      const key = await installKey(context, state, await generateKey(alg ?? algorithmOf(current)))
      const previous = { kid: old.kid, standing: standingOf(state, old, now), signedUntil: old.signedUntil }
      return { kid: key.kid, previous, newlyRevoked: revoked.length }
    })
    const { previous, newlyRevoked } = result
    const fate = compromised
      ? `is withdrawn, with ${plural(newlyRevoked, 'token')}`
      : previous.standing === 'retiring'
        ? `stays published until ${formatDate(previous.signedUntil)}`
        : 'has no live token, and is dropped'
    context.out.result(result, [`The signing key is now ${result.kid}.`, `The key ${previous.kid} ${fate}.`])
    context.out.remark(REPUBLISH)
    if (compromised)
      context.out.warn('An API that has the leaked key in its own "keys" option must remove it.')
  },
})
