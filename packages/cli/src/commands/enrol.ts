import { existsSync } from 'node:fs'
import { generateKey } from '@trustlatch/agent'
import { apply, findAuthority, enrol as join } from '@trustlatch/agent/internal'
import type { Jwk } from '@trustlatch/core'
import { PublicKey } from '@trustlatch/core/extend'
import { publicMembers, type SigningAlgorithm, toList } from '@trustlatch/core/internal'
import { Option } from 'commander'
import { defineCommand } from '../define.js'
import { keyFileOf, readPrivateKey } from '../input/key.js'
import { readText, squeeze, unwrap } from '../input/text.js'
import { algorithmOption, parseIssuer } from '../input/values.js'
import type { Context } from '../io/context.js'
import { Failure } from '../io/failure.js'
import { writeAtomically } from '../io/files.js'
import { table } from '../io/output.js'
import { sealKey, warnIfUnsealed } from '../io/sealed-key.js'
import { commandLine, ownCommand } from '../io/shell.js'

interface Flags {
  authority: string
  code?: string
  apply?: boolean
  name?: string
  contact?: string
  key: string
  alg?: SigningAlgorithm
  encrypt?: boolean
}

/** Its shape is checked, so that a key or an API key given by mistake is sent nowhere. */
async function readCode(context: Context, argument: string): Promise<string> {
  const file = argument === '-' ? argument : /^@(.+)/s.exec(argument)?.[1]
  const code = squeeze(unwrap(file === undefined ? argument : await readText(context, file)))
  if (/^tlc_[\w-]+$/.test(code)) return code
  throw new Failure('usage', '--code takes an enrolment code, which starts with tlc_, or @FILE, or -.')
}

/** A new key is on the disk before the code is spent on it. */
async function openKey(context: Context, { key, alg, encrypt }: Flags): Promise<Jwk> {
  const file = keyFileOf(key)
  if (file === '-' || existsSync(context.path(file))) {
    if (alg || encrypt) context.out.warn('The key exists, so --alg and --encrypt do nothing.')
    return (await readPrivateKey(context, file)).privateJwk
  }
  warnIfUnsealed(context, encrypt)
  const { privateJwk } = await generateKey(alg)
  const text = encrypt ? await sealKey(context, privateJwk, file) : JSON.stringify(privateJwk, null, 2)
  await writeAtomically(context.path(file), `${text}\n`)
  context.out.remark(`Wrote a new private key to ${file}. Keep it out of version control.`)
  return privateJwk
}

const thumbprintOf = (privateJwk: Jwk) => PublicKey.from(publicMembers({ ...privateJwk }))?.thumbprint()

function callCommand({ host }: Context, authority: string, id: string, key: string): string {
  return commandLine([...ownCommand(host), 'call', 'URL', '--authority', authority, '--id', id, '--key', key])
}

async function joinWithCode(context: Context, flags: Flags): Promise<void> {
  const { authority } = flags
  const { fetch, now } = context.host
  if (flags.code === undefined) {
    throw new Failure('usage', "Give --code from the agent's owner, or --apply with --name and --contact.")
  }
  const code = await readCode(context, flags.code)
  const privateJwk = await openKey(context, flags)
  const { id, name, trustLevel, scopes, nextStep } = await join({ authority, code, privateJwk, fetch, now })
  const keyId = await thumbprintOf(privateJwk)
  context.out.result({ authority, id, name, trustLevel, scopes, keyId, nextStep }, [id])
  context.out.remark(
    ...table([
      ['enrolled', name],
      ['level', trustLevel],
      ['scopes', toList(scopes).join(' ') || 'none'],
      ['next step', nextStep ? `${nextStep.trustLevel}: ${nextStep.action}` : undefined],
    ]),
    `To try it: ${callCommand(context, authority, id, flags.key)}`,
  )
}

async function applyToJoin(context: Context, flags: Flags): Promise<void> {
  const { name, contact } = flags
  const { fetch, now } = context.host
  if (!name?.trim() || !contact?.trim()) throw new Failure('usage', '--apply needs --name and --contact.')
  const authority = await findAuthority(flags.authority, fetch)
  const privateJwk = await openKey(context, flags)
  const { id, state } = await apply({ authority, privateJwk, fetch, now }, { name, contact })
  context.out.result({ authority, id, state, keyId: await thumbprintOf(privateJwk) }, [id])
  context.out.remark(
    ...table([
      ['authority', authority],
      ['application', state],
      ['follow it at', `${authority}/apply/${id}`],
    ]),
  )
  if (state === 'rejected') return context.sayNo()
  const when = state === 'accepted' ? 'To try it' : 'Once it is accepted'
  context.out.remark(`${when}: ${callCommand(context, authority, id, flags.key)}`)
}

export const enrol = defineCommand<Flags>({
  usage: 'enrol',
  summary: 'Join a trust authority with a single-use code, or apply to join',
  details: "It prints the agent's id. With that and the key, the agent gets and renews its own tokens.",
  examples: [
    'enrol --authority https://authority.example.com --code @code.txt --key agent.key > agent.id',
    'enrol --apply --authority https://api.example.com --key agent.key --name Acme --contact ops@acme.example',
  ],
  flags: (command) =>
    command
      .requiredOption(
        '--authority <url>',
        "the authority's URL; with --apply, an API that advertises it will do",
        parseIssuer,
      )
      .addOption(
        new Option(
          '--code <code>',
          "from the agent's owner: the code itself, @FILE, or - for standard input",
        ).conflicts(['apply', 'name', 'contact']),
      )
      .option('--apply', "ask the authority's admin to accept the agent, with no code")
      .option('--name <name>', "with --apply: your organisation's name")
      .option('--contact <contact>', 'with --apply: how the admin can reach you')
      .requiredOption('--key <file>', "the agent's private key; made if the file does not exist")
      .addOption(algorithmOption('of a new key; ES256 unless given'))
      .option('--encrypt', 'encrypt a new key with a passphrase, from a prompt or $TRUSTLATCH_PASSPHRASE'),

  run: (context, flags) => (flags.apply ? applyToJoin(context, flags) : joinWithCode(context, flags)),
})
