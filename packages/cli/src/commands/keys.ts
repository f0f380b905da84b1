import { createPrivateKey, createPublicKey } from 'node:crypto'
import type { Jwk } from '@trustlatch/core'
import { Option } from 'commander'
import { defineCommand, defineGroup } from '../define.js'
import { readPrivateKey } from '../input/key.js'
import { formatDate } from '../input/time.js'
import type { Context } from '../io/context.js'
import { Failure } from '../io/failure.js'
import { writeAtomically } from '../io/files.js'
import { table } from '../io/output.js'
import { sealKey } from '../io/sealed-key.js'
import { algorithmOf, installKey, publishedKeys, REPUBLISH, standingOf } from '../state/keyring.js'
import { loadState, openSigningKey, updateWithKey } from '../state/store.js'

const list = defineCommand({
  usage: 'list',
  summary: "List the issuer's keys, newest first",
  examples: ['keys list'],
  usesState: true,

  async run(context) {
    const state = await loadState(context)
    const keys = state.keys.map((key) => {
      const { kid, createdAt, signedUntil } = key
      const standing = standingOf(state, key, context.seconds())
      return { kid, alg: algorithmOf(key), standing, createdAt, signedUntil }
    })
    const rows = keys.map(({ kid, alg, standing, createdAt, signedUntil }) => [
      kid,
      alg,
      standing,
      formatDate(createdAt),
      signedUntil ? formatDate(signedUntil) : '-',
    ])
    context.out.result(
      { keys },
      table([['KID', 'ALG', 'STANDING', 'CREATED', 'LAST TOKEN EXPIRES'], ...rows]),
    )
  },
})

const importKey = defineCommand<{ kid?: string }>({
  usage: 'import <file>',
  summary: 'Make an existing private key the signing key',
  details: 'It reads a JWK, a JWK Set or PEM. The key before it retires, as with rotate.',
  examples: ['keys import issuer.pem'],
  usesState: true,
  flags: (command) =>
    command.option('--kid <kid>', 'which key of a set, or the name to give a key that has none'),

  async run(context, flags, file) {
    const pair = await readPrivateKey(context, file, flags.kid)
    if (
      flags.kid !== undefined &&
      ![undefined, flags.kid].includes(pair.kid) &&
      pair.thumbprint !== flags.kid
    ) {
      throw new Failure('usage', `No key in ${file} has this --kid.`)
    }
    const { kid } = await updateWithKey(context, (state) =>
      installKey(context, state, { ...pair, kid: pair.kid ?? flags.kid }),
    )
    context.out.result({ kid }, [`The signing key is now ${kid}.`])
    context.out.remark(REPUBLISH)
    context.out.warn('A key brings no revocations with it. To move an issuer, copy its whole state folder.')
  },
})

interface ExportFlags {
  out?: string
  private?: boolean
  pem?: boolean
  encrypt?: boolean
  force?: boolean
}

function toPem(jwk: Jwk): string {
  const input = { key: { ...jwk }, format: 'jwk' } as const
  const pem = jwk.d
    ? createPrivateKey(input).export({ type: 'pkcs8', format: 'pem' })
    : createPublicKey(input).export({ type: 'spki', format: 'pem' })
  return pem.toString()
}

const toJson = (value: object): string => `${JSON.stringify(value, null, 2)}\n`

async function exportPrivate(context: Context, { out, pem, encrypt }: ExportFlags): Promise<string> {
  if (out === undefined || out === '-')
    throw new Failure('usage', 'A private key is never printed. Give --out FILE.')
  const state = await loadState(context)
  const jwk = await openSigningKey(context, state)
  if (encrypt) return `${await sealKey(context, jwk, out)}\n`
  if (typeof state.signingKey === 'string') context.out.warn('Without --encrypt, the copy is in the clear.')
  return pem ? toPem(jwk) : toJson(jwk)
}

const exportKeys = defineCommand<ExportFlags>({
  usage: 'export',
  summary: 'Print the public key set, or save the private signing key',
  examples: ['keys export', 'keys export --private --encrypt --out issuer.key'],
  usesState: true,
  flags: (command) =>
    command
      .option('--out <file>', 'write to a file')
      .option('--pem', 'as PEM, and not as JWK')
      .option('--private', 'the private signing key; needs --out')
      .addOption(new Option('--encrypt', 'with --private: encrypt it with a passphrase').conflicts('pem'))
      .option('--force', 'replace an existing file'),

  async run(context, flags) {
    if (flags.encrypt && !flags.private) throw new Failure('usage', '--encrypt needs --private.')
    const keys = flags.private ? [] : publishedKeys(await loadState(context), context.seconds())
    const pem = flags.pem ? keys.map(toPem).join('') : undefined
    const text = flags.private ? await exportPrivate(context, flags) : (pem ?? toJson({ keys }))
    if (flags.out === undefined || flags.out === '-') return context.out.exact({ keys, pem }, text)
    const file = context.path(flags.out)
    await writeAtomically(file, text, { overwrite: flags.force, mode: flags.private ? 0o600 : 0o644 })
    context.out.result({ file }, [file])
  },
})

export const keys = defineGroup(
  { usage: 'keys', summary: "List, import or export the issuer's keys", examples: ['keys list'] },
  [list, importKey, exportKeys],
)
