// What a user can copy from the playground: a command for each call, and an app for each route.
import { join } from 'node:path'
import type { Rule } from '@trustlatch/core'
import { writeAtomically } from '../io/files.js'
import { commandLine } from '../io/shell.js'
import type { DevIssuer } from './issuer.js'
import { AGENTS, ROUTES } from './sample.js'

export interface Terminal {
  /** The words that start trustlatch there. */
  command: readonly string[]
  /** Where the agents' tokens and keys may be kept. */
  folder: string
}

export interface SavedAgent {
  files: { tokenFile: string; keyFile?: string }
  /** A shell line that calls `url` as this agent. */
  callCommand(url: string, body?: object): string
}

/** Gives each agent of the playground a token and a key in files, so that no command has to hold them. */
export async function saveSampleAgents(
  issuer: DevIssuer,
  { command, folder }: Terminal,
): Promise<Record<string, SavedAgent>> {
  const saved: Record<string, SavedAgent> = {}
  for (const [name, agent] of Object.entries(AGENTS)) {
    const { trustToken, privateJwk } = await issuer.enrol(agent)
    const tokenFile = join(folder, `${name}.jwt`)
    const keyFile = privateJwk && join(folder, `${name}.key`)
    await writeAtomically(tokenFile, `${trustToken}\n`)
    if (keyFile) await writeAtomically(keyFile, `${JSON.stringify(privateJwk)}\n`)
    const credentials = ['--token', `@${tokenFile}`, ...(keyFile ? ['--key', keyFile] : [])]
    saved[name] = {
      files: { tokenFile, ...(keyFile && { keyFile }) },
      callCommand: (url, body) =>
        commandLine([...command, 'call', url, ...credentials, ...(body ? ['-d', JSON.stringify(body)] : [])]),
    }
  }
  return saved
}

/** An Express app that guards `route` as the sample API does, and trusts the issuer at `issuerUrl`. */
export function ruleAsCode(route: keyof typeof ROUTES, issuerUrl: string): string {
  const { minTrust, scopes, amount, approvalDetails }: Rule = ROUTES[route]
  const [method = '', path] = route.split(' ')
  const fields = [
    `minTrust: '${minTrust}'`,
    scopes && `scopes: ['${scopes.join("', '")}']`,
    amount && 'amount: (req) => req.body',
    approvalDetails && 'approvalDetails: (req) => ({ payee: req.body.to })',
  ].filter(Boolean)
  return `import express from 'express'
import { requireTrust, verifyAgentTrust } from 'trustlatch/express'

const app = express()
app.use(verifyAgentTrust({ origin: 'loopback', issuers: [{ issuer: '${issuerUrl}' }] }))
app.use(express.json())

const rule = { ${fields.join(', ')} }
app.${method.toLowerCase()}('${path}', requireTrust(rule), (req, res) => res.json({ by: req.agent.id }))
app.listen(3000)`
}
