import { AgentIdentity } from '@trustlatch/agent'
import type { TrustLevel } from '@trustlatch/core'
import { defineCommand } from '../define.js'
import { readToken } from '../input/credential.js'
import { addGrantFlags, type GrantFlags, lifetimeOf, termsOf } from '../input/grant-flags.js'
import { readKey, readPrivateKey } from '../input/key.js'
import { formatExpiry } from '../input/time.js'
import { decodeChain } from '../input/token.js'
import { parseLevel } from '../input/values.js'
import { Failure } from '../io/failure.js'
import { summarise } from '../io/grant-summary.js'

interface Flags extends GrantFlags {
  token?: string
  key: string
  subject: string
  childKey: string
  level?: TrustLevel
}

export const delegate = defineCommand<Flags>({
  usage: 'delegate [token]',
  summary: 'Give a child agent a narrower part of a token',
  details: 'What is left out is inherited. It needs no issuer, but the token must have a --max-depth.',
  examples: ['delegate --token @agent.jwt --key agent.key --subject reader --child-key child.pub --level L1'],
  flags(command) {
    command
      .option('--token <token>', "in place of the argument: the parent's token, @FILE, or -")
      .requiredOption('--key <file>', "the parent's private key")
      .requiredOption('--subject <name>', "the child's name")
      .requiredOption('--child-key <file>', "the child's key, public or private")
      .option('--level <level>', "at most the parent's", parseLevel)
    addGrantFlags(command, "1h, or the parent's if less")
  },

  async run(context, flags, argument?: string) {
    const [given, twice] = [argument, flags.token].filter((text) => text !== undefined)
    if (given === undefined || twice !== undefined) {
      throw new Failure('usage', "Give the parent's token once, as the argument or as --token.")
    }
    const trustToken = await readToken(context, given)
    const parent = await summarise(decodeChain(trustToken))
    if (parent.maxDepth < 1) {
      throw new Failure('usage', 'This token may not delegate. It must be made with --max-depth 1 or more.')
    }
    const { privateJwk, thumbprint } = await readPrivateKey(context, flags.key, parent.keyId)
    if (thumbprint !== parent.keyId) throw new Failure('usage', `The token is not bound to ${flags.key}.`)
    const { publicJwk } = await readKey(context, flags.childKey)
    const now = context.seconds()
    const token = await new AgentIdentity({ trustToken, privateJwk, now: () => now * 1000 }).delegate({
      ...termsOf(flags),
      subject: flags.subject,
      trustLevel: flags.level,
      publicJwk,
      expiresIn: lifetimeOf(flags, now),
    })
    const { id, trustLevel, expiresAt } = await summarise(decodeChain(token))
    context.out.result({ token, id, expiresAt }, [token])
    context.out.remark(`Delegated ${trustLevel} to ${id}, until ${formatExpiry(expiresAt, now)}.`)
  },
})
