import { existsSync } from 'node:fs'
import { chmod, mkdir, readdir, readFile, stat } from 'node:fs/promises'
import { join } from 'node:path'
import type { Jwk } from '@trustlatch/core'
import { toKeyMaterial } from '../input/key.js'
import { readText } from '../input/text.js'
import type { Context } from '../io/context.js'
import { Failure } from '../io/failure.js'
import { writeAtomically } from '../io/files.js'
import { unsealKey } from '../io/sealed-key.js'
import { withLock } from './lock.js'
import { damagedState, parseState, type State } from './schema.js'

const MAX_STATE_BYTES = 448 * 1024 * 1024

/** Names the signing key in a prompt. */
export const SIGNING_KEY = "the issuer's key"

const statePath = ({ stateDir }: Context): string => join(stateDir, 'state.json')
const serialise = (state: State): string => `${JSON.stringify(state, null, 2)}\n`

async function read(context: Context): Promise<State> {
  const path = statePath(context)
  if (!existsSync(path)) {
    const advice = 'Make one with trustlatch init --issuer URL, or name its folder with --dir.'
    throw new Failure('state_missing', `There is no issuer in ${context.stateDir}. ${advice}`)
  }
  return parseState(await readText(context, path, MAX_STATE_BYTES), path)
}

/** Needs no lock, since the file is only ever replaced whole. */
export async function loadState(context: Context): Promise<State> {
  const state = await read(context)
  const path = statePath(context)
  if (process.platform !== 'win32' && (await stat(path)).mode & 0o077) {
    context.out.warn(`Others can read the signing key. Run: chmod 600 ${path}`)
  }
  return state
}

/** Changes the state under the lock. If `change` throws, nothing is written. */
export async function updateState<T>(context: Context, change: (state: State) => Promise<T> | T): Promise<T> {
  if (!existsSync(statePath(context))) await read(context)
  return withLock(context.stateDir, async () => {
    const state = await read(context)
    const before = serialise(state)
    const result = await change(state)
    const after = serialise(state)
    if (after !== before) await writeAtomically(statePath(context), after, { overwrite: true })
    return result
  })
}

/** The private signing key, decrypted if need be. */
export async function openSigningKey(context: Context, { signingKey, keys }: State): Promise<Jwk> {
  const jwk = typeof signingKey === 'string' ? await unsealKey(context, signingKey, SIGNING_KEY) : signingKey
  const key = await toKeyMaterial(jwk)
  if (typeof key === 'string' || !key.privateJwk || key.publicJwk.x !== keys[0].publicJwk.x) {
    throw damagedState(statePath(context), '"signingKey" is not the private half of the first of "keys"')
  }
  return { ...key.privateJwk, kid: keys[0].kid }
}

/** Like {@link updateState}, with the signing key. Any prompt comes before the lock, so it holds nobody up. */
export async function updateWithKey<T>(
  context: Context,
  change: (state: State, signingKey: Jwk) => Promise<T>,
): Promise<T> {
  const seen = await loadState(context)
  const key = await openSigningKey(context, seen)
  return updateState(context, async (state) =>
    change(state, state.keys[0].kid === key.kid ? key : await openSigningKey(context, state)),
  )
}

/** Fails unless `init` may go ahead. */
export async function checkVacant(context: Context, force: boolean | undefined): Promise<void> {
  const { stateDir } = context
  const names = await readdir(stateDir).catch((): string[] => [])
  if (names.includes('state.json')) {
    if (force) return
    throw new Failure('exists', `${stateDir} holds an issuer. --force starts anew, and voids all its tokens.`)
  }
  // The folder is about to be hidden from git and from other users, which must not befall a project's own.
  if (!names.every((name) => /^(\.gitignore|lock|state\.json)(\.|$)/.test(name))) {
    throw new Failure('usage', `${stateDir} holds other files. Give the state a folder of its own.`)
  }
}

/** Writes a new state. One that it replaces is kept beside it, and the name of that copy is returned. */
export async function createState(
  context: Context,
  state: State,
  force?: boolean,
): Promise<string | undefined> {
  const { stateDir } = context
  const path = statePath(context)
  await mkdir(stateDir, { recursive: true, mode: 0o700 })
  await chmod(stateDir, 0o700)
  return withLock(stateDir, async () => {
    await checkVacant(context, force)
    const ignore = join(stateDir, '.gitignore')
    const ignored = await readFile(ignore, 'utf8').catch(() => '')
    if (!/^\*$/m.test(ignored))
      await writeAtomically(ignore, `${ignored}\n*\n`.trimStart(), { overwrite: true })
    let backup: string | undefined
    if (existsSync(path)) {
      for (let n = 1; !backup || existsSync(backup); n++) backup = `${path}.${n}.bak`
      await writeAtomically(backup, await readFile(path))
    }
    await writeAtomically(path, serialise(state), { overwrite: true })
    return backup
  })
}
