import { defineCommand } from '../define.js'
import { formatDate } from '../input/time.js'
import { table } from '../io/output.js'
import { publicationDigest, publishedKeys } from '../state/keyring.js'
import { loadState } from '../state/store.js'

export const status = defineCommand<{ all?: boolean }>({
  usage: 'status',
  summary: 'Show the issuer, its live tokens, and whether it needs publishing',
  examples: ['status', 'status --all --json'],
  usesState: true,
  flags: (command) => command.option('--all', 'list expired and revoked tokens too'),

  async run(context, { all }) {
    const state = await loadState(context)
    const now = context.seconds()
    const grants = state.grants.map(({ subject, expiresAt, revokedAt }, statusIndex) => {
      const standing = revokedAt !== undefined ? 'revoked' : expiresAt > now ? 'active' : 'expired'
      return { statusIndex, subject, standing, expiresAt } as const
    })
    const counts = { active: 0, expired: 0, revoked: 0 }
    for (const { standing } of grants) counts[standing]++
    const result = {
      issuer: state.issuer,
      dir: context.stateDir,
      kid: state.keys[0].kid,
      encrypted: typeof state.signingKey === 'string',
      publishedKeys: publishedKeys(state, now).length,
      publishedAt: state.published?.at,
      needsPublishing: state.published?.digest !== (await publicationDigest(state, now)),
      counts,
      tokens: grants.filter(({ standing }) => all || standing === 'active'),
    }
    const published = result.publishedAt === undefined ? 'never' : formatDate(result.publishedAt)
    const rows = result.tokens.map((row) => [
      row.statusIndex,
      row.standing,
      formatDate(row.expiresAt),
      row.subject,
    ])
    context.out.result(result, [
      ...table([
        ['issuer', result.issuer],
        ['state', result.dir],
        ['signing key', `${result.kid}${result.encrypted ? ' (encrypted)' : ''}`],
        [
          'published',
          `${published}${result.needsPublishing ? ': run trustlatch publish' : ', and up to date'}`,
        ],
        ['tokens', `${counts.active} active, ${counts.expired} expired, ${counts.revoked} revoked`],
      ]),
      ...(rows.length > 0 ? ['', ...table([['INDEX', 'STANDING', 'EXPIRES', 'SUBJECT'], ...rows])] : []),
    ])
  },
})
