import { createHash, randomBytes } from 'node:crypto'
import { generateKey } from '@trustlatch/agent'
import { PublicKey } from '@trustlatch/core/extend'
import type { SigningAlgorithm } from '@trustlatch/core/internal'
import { defineCommand } from '../define.js'
import { algorithmOption } from '../input/values.js'
import type { Context } from '../io/context.js'
import { Failure } from '../io/failure.js'
import { writeAtomically } from '../io/files.js'
import { sealKey, warnIfUnsealed } from '../io/sealed-key.js'

interface Flags {
  out?: string
  apiKey?: boolean
  alg?: SigningAlgorithm
  encrypt?: boolean
  force?: boolean
}

/** Lets `apiKeys({ prefix })` tell a key from other bearer tokens, and a secret scanner find one that leaked. */
const API_KEY_PREFIX = 'tlk_'

function printApiKey({ out }: Context): void {
  const key = API_KEY_PREFIX + randomBytes(32).toString('base64url')
  const hash = createHash('sha256').update(key).digest('hex')
  out.result({ key, hash }, [`key   ${key}`, `hash  ${hash}`])
  out.remark('Give the key to the caller, and the hash to apiKeys(). The key is stored nowhere.')
}

export const keygen = defineCommand<Flags>({
  usage: 'keygen',
  summary: "Make an agent's private key, or an API key",
  details: 'It prints the public half of a private key, which is all that an issuer needs.',
  examples: [
    'keygen --out agent.key',
    'keygen --out agent.key --alg EdDSA --encrypt > agent.pub',
    'keygen --api-key',
  ],
  flags: (command) =>
    command
      .option('--out <file>', 'where to write the private JWK')
      .addOption(algorithmOption('ES256 unless given'))
      .option('--encrypt', 'encrypt it with a passphrase, from a prompt or $TRUSTLATCH_PASSPHRASE')
      .option('--force', 'replace an existing file')
      .option('--api-key', 'print a random API key and its hash instead, and write nothing'),

  async run(context, { out: name, alg, encrypt, force, apiKey }) {
    if (apiKey) {
      if (name === undefined && !alg && !encrypt && !force) return printApiKey(context)
      throw new Failure(
        'usage',
        '--api-key only prints, so it takes none of --out, --alg, --encrypt and --force.',
      )
    }
    if (name === undefined) throw new Failure('usage', 'Give --out FILE for a private key, or --api-key.')
    if (name === '-') throw new Failure('usage', 'A private key is never printed. Give --out a file name.')
    warnIfUnsealed(context, encrypt)
    const file = context.path(name)
    const { privateJwk, publicJwk } = await generateKey(alg)
    const text = encrypt ? await sealKey(context, privateJwk, name) : JSON.stringify(privateJwk, null, 2)
    await writeAtomically(file, `${text}\n`, { overwrite: force })
    const keyId = await PublicKey.from(publicJwk)?.thumbprint()
    context.out.result({ file, keyId, publicJwk }, [JSON.stringify(publicJwk)])
    context.out.remark(`Wrote the private key to ${name}. Keep it out of version control.`)
  },
})
