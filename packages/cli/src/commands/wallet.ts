import { answerWalletChallenge, requestWalletChallenge } from '@trustlatch/agent/internal'
import { toList } from '@trustlatch/core/internal'
import { Option } from 'commander'
import { defineCommand } from '../define.js'
import { readPrivateKey } from '../input/key.js'
import { squeeze } from '../input/text.js'
import { parseIssuer } from '../input/values.js'
import type { Context } from '../io/context.js'
import { Failure } from '../io/failure.js'
import { table } from '../io/output.js'
import { commandLine, ownCommand } from '../io/shell.js'

interface Flags {
  authority: string
  id: string
  key: string
  account?: string
  walletKey?: string
  signature?: string
}

type Agent = Parameters<typeof requestWalletChallenge>[0]

/** The shapes are checked here, so that an EVM key given by mistake is sent nowhere. */
const ACCOUNT = /^(eip155:\d+:0x[\da-fA-F]{40}|solana:\w{32}:\w{32,44})$/
const SIGNATURE = /^(0x[\da-fA-F]{130}|[1-9A-HJ-NP-Za-km-z]{80,88})$/

/** Gives the wallet's signature, or prints the message and gives nothing if the wallet must sign elsewhere. */
async function startProof(context: Context, agent: Agent, flags: Flags): Promise<string | undefined> {
  const { authority, id, key, account = '', walletKey } = flags
  if (!ACCOUNT.test(account)) {
    throw new Failure(
      'usage',
      'Give --account with its chain, such as eip155:8453:0x… or solana:5eykt4UsFv8P8NJdTREpY1vzqKqZKvdp:…, or --signature to finish a proof.',
    )
  }
  const sign =
    walletKey && (await (await import('../input/wallet-key.js')).readWalletKey(context, walletKey, account))
  const challenge = await requestWalletChallenge(agent, account)
  if (sign) return sign(challenge.message)
  context.out.exact(challenge, challenge.message)
  const finish = ['wallet', '--authority', authority, '--id', id, '--key', key, '--signature', 'SIGNATURE']
  context.out.remark(
    '',
    '',
    'Sign exactly that message with the wallet, with no line break at its end. Then, within ten minutes, run:',
    commandLine([...ownCommand(context.host), ...finish]),
  )
  return undefined
}

export const wallet = defineCommand<Flags>({
  usage: 'wallet',
  summary: "Prove an agent's EVM or Solana wallet to its authority",
  details:
    'With --account it prints a message for the wallet to sign, and --signature then finishes the proof. With --wallet-key it does both.',
  examples: [
    'wallet --authority https://authority.example.com --id ID --key agent.key --account eip155:8453:0xADDRESS > message.txt',
    'wallet --authority https://authority.example.com --id ID --key agent.key --signature 0xSIGNATURE',
  ],
  flags: (command) =>
    command
      .requiredOption('--authority <url>', "the authority's URL", parseIssuer)
      .requiredOption('--id <id>', "the agent's id")
      .requiredOption('--key <file>', "the agent's private key")
      .option('--account <account>', 'the wallet in CAIP-10, such as eip155:8453:0x…')
      .option(
        '--wallet-key <file>',
        "the wallet's private key, which signs here and is not sent; - for standard input",
      )
      .addOption(
        new Option(
          '--signature <signature>',
          "the wallet's signature: personal_sign in hex, or Solana's in base58",
        ).conflicts('walletKey'),
      ),

  async run(context, flags) {
    const { authority, id } = flags
    const given = flags.signature === undefined ? undefined : squeeze(flags.signature)
    if (given !== undefined && !SIGNATURE.test(given)) {
      throw new Failure('usage', '--signature takes 0x and 130 hex digits, or a Solana signature in base58.')
    }
    const { fetch, now } = context.host
    const agent = {
      authority,
      id,
      privateJwk: (await readPrivateKey(context, flags.key)).privateJwk,
      fetch,
      now,
    }
    const signature = given ?? (await startProof(context, agent, flags))
    if (signature === undefined) return
    const { trustLevel, wallets, nextStep } = await answerWalletChallenge(agent, signature)
    context.out.result(
      { authority, id, trustLevel, wallets, nextStep },
      table([
        ['wallets', toList(wallets).join(' ')],
        ['level', trustLevel],
        ['next step', nextStep ? `${nextStep.trustLevel}: ${nextStep.action}` : undefined],
      ]),
    )
  },
})
