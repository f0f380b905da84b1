import { defineCommand } from '../define.js'
import { parseCount } from '../input/values.js'
import { withVerifier } from '../operator/connect.js'
import { byFlag, operatorName, type StoreFlags, storeFlags } from '../operator/flags.js'

export const admin = defineCommand<StoreFlags & { by?: string; port?: number }>({
  usage: 'admin',
  summary: "Serve the operator's pages: approvals, agents and freezes",
  details: 'It listens on loopback only, and prints a URL with a secret that the pages need.',
  examples: ['admin --redis redis://localhost'],
  flags: (command) =>
    byFlag(storeFlags(command)).option(
      '--port <n>',
      '0 for any (default: 4456, or any if that is taken)',
      parseCount,
    ),

  run: (context, flags) =>
    withVerifier(context, flags, async (verifier) => {
      const { startAdminServer } = await import('../operator/admin-server.js')
      const interrupted = context.host.interrupted()
      const { url, close } = await startAdminServer(verifier, operatorName(context, flags.by), flags.port)
      try {
        context.out.result({ url }, [url])
        context.out.remark('Whoever has this URL can approve payments. Press Ctrl+C to stop.')
        await interrupted
      } finally {
        await close()
      }
    }),
})
