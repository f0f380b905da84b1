import { generateKey } from '@trustlatch/agent'
import type { SigningAlgorithm } from '@trustlatch/core/internal'
import { defineCommand } from '../define.js'
import { algorithmOption, parseIssuer } from '../input/values.js'
import { table } from '../io/output.js'
import { sealKey, warnIfUnsealed } from '../io/sealed-key.js'
import { toKeyRecord } from '../state/keyring.js'
import { STATE_VERSION, type State } from '../state/schema.js'
import { checkVacant, createState, SIGNING_KEY } from '../state/store.js'

interface Flags {
  issuer: string
  alg?: SigningAlgorithm
  encrypt?: boolean
  force?: boolean
}

export const init = defineCommand<Flags>({
  usage: 'init',
  summary: "Make an issuer's signing key and state",
  examples: ['init --issuer https://trust.example.com'],
  usesState: true,
  flags: (command) =>
    command
      .requiredOption('--issuer <url>', 'where the published folder will be served', parseIssuer)
      .addOption(algorithmOption('of the signing key, ES256 unless given'))
      .option('--encrypt', 'encrypt the key with a passphrase, from a prompt or $TRUSTLATCH_PASSPHRASE')
      .option('--force', 'replace an existing issuer, keeping a copy of its state'),

  async run(context, { issuer, alg, encrypt, force }) {
    const { out, stateDir: dir } = context
    await checkVacant(context, force)
    warnIfUnsealed(context, encrypt)
    const pair = await generateKey(alg)
    const key = await toKeyRecord(pair, context.seconds())
    const signingKey = encrypt ? await sealKey(context, pair.privateJwk, SIGNING_KEY) : pair.privateJwk
    const state: State = { version: STATE_VERSION, issuer, signingKey, keys: [key], grants: [] }
    const backup = await createState(context, state, force)
    const result = { issuer, kid: key.kid, dir, backup }
    out.result(result, table(Object.entries(result)))
    out.remark('Back this folder up, and keep it private. Next: trustlatch publish --out public')
  },
})
