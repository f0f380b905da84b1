import { TOKEN_HEADER, toBase64url, utf8 } from '@trustlatch/core/internal'
import type { Inspection, Inspector } from '../common/inspection.js'
import { pastedHeader, pastedValue } from '../common/pasted-headers.js'

export type { Inspection }

/** What `AgentIdentity` needs to send a credential. */
export type Presentation = { trustToken: string } | { credential: object }

interface Format {
  load(): Promise<{ inspect: Inspector }>
  /** Absent if what is pasted is bound to one request, or needs a proof that `AgentIdentity` does not make. */
  present?(text: string): Promise<Presentation>
}

/** These formats keep JSON in files, and send it as base64url. */
async function inTokenHeader(text: string): Promise<Presentation> {
  const value = pastedValue(text, TOKEN_HEADER)
  return { trustToken: /^[{[]/.test(value) ? toBase64url(utf8(value)) : value }
}

/** In the order to try. Each is loaded at its turn, so that importing this module loads no format's dependencies. */
const FORMATS: readonly Format[] = [
  // Credat shares a `typ` with SD-JWT VC, and is the narrower of the two.
  { load: () => import('../credat/inspect.js'), present: inTokenHeader },
  { load: () => import('../sd-jwt-vc/inspect.js'), present: inTokenHeader },
  {
    load: () => import('../idprova/inspect.js'),
    present: (text) =>
      inTokenHeader(
        pastedHeader(text, TOKEN_HEADER) ??
          pastedValue(text, 'authorization').replace(/^(bearer|idprova) +/i, ''),
      ),
  },
  { load: () => import('../aae/inspect.js'), present: inTokenHeader },
  { load: () => import('../agentic-identity/inspect.js'), present: inTokenHeader },
  {
    load: () => import('../agentid/inspect.js'),
    async present(text) {
      const { HEADER } = await import('../agentid/token.js')
      const { agentIdCredential } = await import('../agentid/credential.js')
      return { credential: agentIdCredential(pastedValue(text, HEADER)) }
    },
  },
  { load: () => import('../moltrust/inspect.js') },
  { load: () => import('../agentid-protocol/inspect.js') },
  { load: () => import('../web-bot-auth/inspect.js') },
  {
    load: () => import('../agentpass/inspect.js'),
    async present(text) {
      const { HEADER } = await import('../agentpass/certificate.js')
      const { agentPassCredential } = await import('../agentpass/credential.js')
      const pem = text.includes('-----BEGIN') ? text : atob(pastedValue(text, HEADER))
      return { credential: agentPassCredential(pem) }
    },
  },
  {
    // Most of the others come with an `Agent-Signature`. It is the credential only where there is no token.
    async load() {
      const { inspect } = await import('../agent-keys/inspect.js')
      return { inspect: (text) => (pastedHeader(text, TOKEN_HEADER) ? undefined : inspect(text)) }
    },
  },
]

export interface Recognised {
  inspection: Inspection
  present: (() => Promise<Presentation>) | undefined
}

/** Finds the outside format of a credential. `readings` are the ways to take what was pasted, the best first. */
export async function recognise(readings: readonly string[]): Promise<Recognised | undefined> {
  for (const { load, present } of FORMATS) {
    const { inspect } = await load()
    for (const text of readings) {
      const inspection = await inspect(text)
      if (inspection) return { inspection, present: present && (() => present(text)) }
    }
  }
  return undefined
}
