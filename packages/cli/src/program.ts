import { existsSync, readFileSync } from 'node:fs'
import { Command } from 'commander'
import { admin } from './commands/admin.js'
import { approvals, approve, deny } from './commands/approvals.js'
import { audit } from './commands/audit.js'
import { call } from './commands/call.js'
import { completions } from './commands/completions.js'
import { delegate } from './commands/delegate.js'
import { dev } from './commands/dev.js'
import { enrol } from './commands/enrol.js'
import { explain } from './commands/explain.js'
import { freeze, frozen, unfreeze, usage } from './commands/freezes.js'
import { init } from './commands/init.js'
import { inspect } from './commands/inspect.js'
import { issue } from './commands/issue.js'
import { keygen } from './commands/keygen.js'
import { keys } from './commands/keys.js'
import { lint } from './commands/lint.js'
import { mcpBridge } from './commands/mcp-bridge.js'
import { openapi } from './commands/openapi.js'
import { proxy } from './commands/proxy.js'
import { publish } from './commands/publish.js'
import { renew } from './commands/renew.js'
import { revoke } from './commands/revoke.js'
import { rotate } from './commands/rotate.js'
import { sign } from './commands/sign.js'
import { status } from './commands/status.js'
import { verify } from './commands/verify.js'
import { wallet } from './commands/wallet.js'
import { type Registration, withExamples } from './define.js'
import type { Context } from './io/context.js'

/** By heading in the help. Every run loads these modules, so each imports what is heavy inside its action. */
const COMMANDS: Record<string, Registration[]> = {
  'Try it:': [dev],
  'Guard an API:': [proxy],
  'Be an issuer:': [init, issue, renew, revoke, rotate, publish, status, keys],
  'Be an agent:': [keygen, enrol, wallet, delegate, call, sign, mcpBridge, explain],
  'Operate an API:': [admin, approvals, approve, deny, freeze, unfreeze, frozen, usage],
  'Examine a token:': [verify, inspect, lint],
  'Examine an API:': [openapi, audit],
  'Other:': [completions],
}

/** The manifest is one folder up in the package, and three in the umbrella. */
function readVersion(): string {
  const manifests = ['..', '../../..'].map((up) => new URL(`${up}/package.json`, import.meta.url))
  const manifest = manifests.find(existsSync)
  return manifest ? JSON.parse(readFileSync(manifest, 'utf8')).version : 'unknown'
}

export function createProgram(context: Context): Command {
  const { stdout, stderr } = context.host
  const program = new Command('trustlatch')
    .description(
      'Keys, tokens and signed requests for AI agents, and an issuer that needs only static hosting.',
    )
    .version(readVersion())
    .exitOverride()
    .configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: (text) => stderr.write(text),
      // `run` reports it, in the same way as every other failure.
      outputError: () => {},
    })
  for (const [heading, registrations] of Object.entries(COMMANDS)) {
    program.commandsGroup(heading)
    for (const register of registrations) register(program, context)
  }
  return withExamples(program.helpCommand(true), ['dev', 'issue --help']).addHelpText(
    'after',
    '\nExit codes: 0 for yes, 1 for a negative verdict, 2 for misuse.',
  )
}
