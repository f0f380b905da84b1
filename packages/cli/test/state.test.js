import { spawnSync } from 'node:child_process'
import { chmodSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, it } from 'vitest'
import { describeWith, findProgram } from '../../../test/support/needs.js'
import { withLock } from '../src/state/lock.ts'
import { BIN, claimsOf, cli, createProject, tempFolder } from './support.js'

const STATE = '.trustlatch/state.json'
const indexOf = (token) => claimsOf(token).status.status_list.idx

it('keeps the state and keys to their owner, and says when that has changed', async () => {
  const project = await createProject()
  await project.issue()
  const modes = ['.trustlatch', STATE, 'agent.key'].map((name) => statSync(project.path(name)).mode & 0o777)
  expect(modes).toEqual([0o700, 0o600, 0o600])
  chmodSync(project.path(STATE), 0o644)
  expect((await project.run('status')).stderr).toContain('chmod 600')
})

describeWith(findProgram('git'), 'git', 'in a repository', () => {
  it('the state is ignored', async () => {
    const { cwd } = await createProject()
    const git = (...args) => spawnSync('git', args, { cwd, encoding: 'utf8' }).stdout
    git('init')
    expect(git('status', '--porcelain')).toBe('?? agent.key\n?? public/\n')
  })
})

it('overwrites nothing without --force, and keeps a state that it replaces', async () => {
  const project = await createProject()
  const [state, key] = [STATE, 'agent.key'].map(project.read)
  for (const line of [
    'init --issuer https://new.test',
    'keygen --out agent.key',
    'keys export --out agent.key',
  ]) {
    expect(await project.run(line)).toMatchObject({ code: 2, stderr: expect.stringContaining('--force') })
  }
  expect((await project.run('init --issuer https://new.test --dir . --force')).stderr).toContain(
    'other files',
  )
  expect([STATE, 'agent.key'].map(project.read)).toEqual([state, key])
  await project.ok('init --issuer https://new.test --force')
  await project.ok('keygen --out agent.key --force')
  expect(project.read(`${STATE}.1.bak`)).toBe(state)
  expect(project.state().issuer).toBe('https://new.test')
  expect(project.read('agent.key')).not.toBe(key)
})

it('names what is wrong with a state, and leaves it alone', async () => {
  const project = await createProject()
  await project.issue()
  const state = project.state()
  const { d } = JSON.parse(project.read('agent.key'))
  for (const [text, cause] of [
    ['', 'empty'],
    [project.read(STATE).slice(0, 300), 'cut short'],
    [JSON.stringify({ ...state, version: 2 }), 'Upgrade'],
    [JSON.stringify({ ...state, grants: [null] }), '"grants"'],
    [JSON.stringify({ ...state, keys: [] }), '"keys"'],
    [JSON.stringify({ ...state, signingKey: { ...state.signingKey, d } }), '"signingKey"'],
  ]) {
    project.write(STATE, text)
    const { code, stderr } = await project.run('rotate')
    expect([code, project.read(STATE)]).toEqual([2, text])
    expect(stderr).toContain(cause)
    expect(stderr).not.toMatch(new RegExp(`\n +at |${d}|${state.signingKey.d}`))
  }
  expect((await cli('revoke --subject a', { cwd: tempFolder() })).stderr).toContain('trustlatch init')
})

it('gives twenty concurrent issues twenty indexes', async () => {
  const project = await createProject()
  const tokens = await Promise.all(Array.from({ length: 20 }, () => project.issue()))
  expect(new Set(tokens.map(indexOf)).size).toBe(20)
  expect(project.state().grants).toHaveLength(20)
})

/** Preloaded into the command: it dies when half of the new state has been written. */
const DIE_MID_WRITE = `
import { open } from 'node:fs/promises'
const handle = await open(process.execPath)
Object.getPrototypeOf(handle).writeFile = async function (text) {
  await this.write(text.slice(0, text.length / 2))
  process.kill(process.pid, 'SIGKILL')
}
await handle.close()`

it('is whole after a command is killed mid-write, and the next ones take over its lock', async () => {
  const project = await createProject()
  await project.issue()
  const before = project.read(STATE)
  project.write('die.mjs', DIE_MID_WRITE)
  const args = ['--import', './die.mjs', BIN, ...'issue --subject bot --level 2 --key agent.key'.split(' ')]
  const killed = spawnSync(process.execPath, args, { cwd: project.cwd, encoding: 'utf8' })
  expect(killed).toMatchObject({ signal: 'SIGKILL', stdout: '' })
  expect(readdirSync(project.path('.trustlatch')).join()).toMatch(/lock,state\.json,state\.json\..*\.tmp/)
  expect(project.read(STATE)).toBe(before)

  const tokens = await Promise.all(Array.from({ length: 5 }, () => project.issue()))
  expect(tokens.map(indexOf).sort()).toEqual([1, 2, 3, 4, 5])
  expect(readdirSync(project.path('.trustlatch'))).toEqual(['.gitignore', 'state.json'])
})

it.runIf(process.platform === 'linux')(
  "leaves alone the lock of another container that has this host's name",
  async () => {
    const project = await createProject()
    const lock = project.path('.trustlatch/lock')
    const own = await withLock(project.path('.trustlatch'), async () => readdirSync(lock)[0])
    // No process here has this id, which says nothing about another namespace.
    const foreign = own.replace(/^\d+/, 2 ** 30).replace(/\+\d+@/, '+1@')
    mkdirSync(lock)
    writeFileSync(`${lock}/${foreign}`, '')
    const issued = project.issue()
    expect(await Promise.race([issued, sleep(300, 'waiting')])).toBe('waiting')
    rmSync(`${lock}/${foreign}`)
    expect(indexOf(await issued)).toBe(0)
  },
)

it('keeps an encrypted key encrypted, and needs the passphrase only to sign', async () => {
  const project = await createProject({ init: '--encrypt', env: { TRUSTLATCH_PASSPHRASE: 'open sesame' } })
  await project.ok('rotate')
  const token = await project.issue()
  expect(project.read(STATE)).not.toContain('"d"')
  expect((await project.json('rotate', { env: {} })).error.code).toBe('passphrase_needed')
  expect((await project.json('rotate', { env: { TRUSTLATCH_PASSPHRASE: 'x' } })).error.code).toBe(
    'passphrase_wrong',
  )
  await project.ok(`verify ${token}`, { env: {} })
  await project.ok(`revoke ${token}`, { env: {} })
})

it('asks for a passphrase on a terminal without showing it, and takes none from a flag', async () => {
  const options = { cwd: tempFolder(), tty: true }
  const differing = await cli('keygen --out a.key --encrypt', { ...options, input: 'sesame\rsesami\r' })
  expect([differing.code, readdirSync(options.cwd)]).toEqual([2, []])
  const made = await cli('keygen --out a.key --encrypt', { ...options, input: 'sesame\rsesame\r' })
  const used = await cli('sign https://api.test --key a.key', { ...options, input: 'sesame\r' })
  const flagged = await cli('keygen --out b.key --passphrase=sesame', options)
  expect([made.code, used.code, flagged.code]).toEqual([0, 0, 2])
  expect(JSON.stringify([made, used, flagged])).not.toContain('sesame')
})
