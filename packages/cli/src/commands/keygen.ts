import { generateKey } from '@trustlatch/agent'
import { PublicKey } from '@trustlatch/core/extend'
import type { SigningAlgorithm } from '@trustlatch/core/internal'
import { defineCommand } from '../define.js'
import { algorithmOption } from '../input/values.js'
import { Failure } from '../io/failure.js'
import { writeAtomically } from '../io/files.js'
import { sealKey, warnIfUnsealed } from '../io/sealed-key.js'

interface Flags {
  out: string
  alg?: SigningAlgorithm
  encrypt?: boolean
  force?: boolean
}

export const keygen = defineCommand<Flags>({
  usage: 'keygen',
  summary: "Make an agent's private key",
  details: 'It prints the public half, which is all that an issuer needs.',
  examples: ['keygen --out agent.key', 'keygen --out agent.key --alg EdDSA --encrypt > agent.pub'],
  flags: (command) =>
    command
      .requiredOption('--out <file>', 'where to write the private JWK')
      .addOption(algorithmOption('ES256 unless given'))
      .option('--encrypt', 'encrypt it with a passphrase, from a prompt or $TRUSTLATCH_PASSPHRASE')
      .option('--force', 'replace an existing file'),

  async run(context, { out: name, alg, encrypt, force }) {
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
