import { existsSync } from 'node:fs'
import { join, sep } from 'node:path'
import {
  decodeJws,
  decodeStatusList,
  isObject,
  KEYS_PATH,
  MAX_STATUS_BYTES,
  parseJsonObject,
  STATUS_PATH,
  statusAt,
  trimSlash,
} from '@trustlatch/core/internal'
import { createIssuer } from '@trustlatch/issuer'
import { defineCommand } from '../define.js'
import { readText } from '../input/text.js'
import { parseDuration } from '../input/time.js'
import { Failure } from '../io/failure.js'
import { writeAtomically } from '../io/files.js'
import { plural } from '../io/output.js'
import { publicationDigest, publishedKeys, revokedIndexes } from '../state/keyring.js'
import type { State } from '../state/schema.js'
import { updateWithKey } from '../state/store.js'

interface Flags {
  out: string
  ttl?: number
  force?: boolean
}

/** Why replacing this key set would lose something, if it would. */
function keysConflict(text: string, state: State): string | undefined {
  const keys = parseJsonObject(text)?.keys
  if (!Array.isArray(keys)) return 'is not a key set'
  const isOurs = (key: unknown): boolean =>
    isObject(key) && state.keys.some(({ publicJwk }) => publicJwk.x === key.x)
  return keys.every(isOurs) ? undefined : 'has a key that this state does not know'
}

/** A state that was restored from an old backup would quietly undo the revocations since. */
async function statusConflict(text: string, state: State): Promise<string | undefined> {
  const claims = decodeJws(text.trim())?.payload
  const list = await decodeStatusList(claims?.status_list).catch(() => undefined)
  if (!list || claims?.iss !== state.issuer) return "is not this issuer's status list"
  for (let index = 0; index < (list.bytes.length * 8) / list.bits; index++) {
    if (statusAt(list, index) && state.grants[index]?.revokedAt === undefined) {
      return `revokes index ${index}, which this state would bring back`
    }
  }
  return undefined
}

export const publish = defineCommand<Flags>({
  usage: 'publish',
  summary: 'Write the key set and the status list, for static hosting',
  details: "Serve the folder at the issuer's URL. Run it again after revoke and rotate.",
  examples: ['publish --out public'],
  usesState: true,
  flags: (command) =>
    command
      .requiredOption('--out <dir>', 'the root of the site; the files go in its .well-known folder')
      .option(
        '--ttl <span>',
        'ask verifiers to cache the status list for less than their minute',
        parseDuration,
      )
      .option('--force', "replace files that are another issuer's, or newer than this state"),

  async run(context, { out, ttl, force }) {
    const root = context.path(out)
    const files = { keys: join(root, KEYS_PATH), status: join(root, STATUS_PATH) }
    // The files are written under the lock, so that a slower run cannot put older ones over them.
    const result = await updateWithKey(context, async (state, signingKey) => {
      for (const [file, conflictIn] of [
        [files.keys, keysConflict],
        [files.status, statusConflict],
      ] as const) {
        if (force || !existsSync(file)) continue
        const conflict = await conflictIn(await readText(context, file, MAX_STATUS_BYTES), state)
        if (conflict) throw new Failure('exists', `${file} ${conflict}. To replace it anyway, give --force.`)
      }
      const now = context.seconds()
      const keys = publishedKeys(state, now)
      const revoked = revokedIndexes(state)
      const issuer = await createIssuer({ issuer: state.issuer, keys: [signingKey], now: context.host.now })
      const list = await issuer.statusList(revoked, { ttl })
      // The keys go first, since the list may be signed by a new one.
      const options = { overwrite: true, mode: 0o644 }
      await writeAtomically(files.keys, `${JSON.stringify({ keys }, null, 2)}\n`, options)
      await writeAtomically(files.status, list, options)
      state.published = { at: now, digest: await publicationDigest(state, now) }
      return { issuer: state.issuer, files, keys: keys.length, revoked: revoked.length }
    })
    context.out.result(result, Object.values(files))
    const contents = `${plural(result.keys, 'key')} and ${plural(result.revoked, 'revocation')}`
    context.out.remark(`Wrote ${contents}. Serve them under ${trimSlash(result.issuer)}/.well-known/`)
    if (join(context.stateDir, sep).startsWith(join(root, sep))) {
      context.out.warn(`The private state is inside ${root}. Upload only its .well-known folder.`)
    }
  },
})
