import { spawnSync } from 'node:child_process'
import { generateKeyPairSync } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { readManifest } from '../../../scripts/workspace.js'
import { describeWith, findProgram } from '../../../test/support/needs.js'
import { Context } from '../src/io/context.ts'
import { createProgram } from '../src/program.ts'
import { cli, createProject, tempFolder } from './support.js'

const leavesOf = (command, path = []) =>
  command.commands.length === 0
    ? [path]
    : command.commands.flatMap((child) => leavesOf(child, [...path, child.name()]))

const encode = (part) => Buffer.from(JSON.stringify(part)).toString('base64url')
const unsigned = (claims) => `${encode({ alg: 'none' })}.${encode(claims)}.`

it('gives every command --json, and a help with an example', async () => {
  const leaves = leavesOf(createProgram(new Context({ cwd: '.', env: {} })))
  expect(leaves).toContainEqual(['keys', 'import'])
  for (const path of leaves) {
    const { code, stdout } = await cli([...path, '--help'])
    expect(code).toBe(0)
    expect(stdout).toMatch(new RegExp(`--json.*Examples?:\n  trustlatch ${path.join(' ')}`, 's'))
  }
})

it('exits with 2 for misuse, as JSON if asked', async () => {
  for (const line of ['', 'keys', 'isue', 'issue', 'status --nope', 'status extra', 'completions csh']) {
    expect(await cli(line), line).toMatchObject({ code: 2, stdout: '' })
  }
  expect((await cli('isue')).stderr).toContain('Did you mean issue')
  expect(JSON.parse((await cli('issue --json')).stdout).error.code).toBe('usage')
  expect((await cli('--version')).stdout).toBe(`${readManifest('packages/cli').version}\n`)
})

it('repeats no secret that was typed in the wrong place', async () => {
  const { privateKey } = generateKeyPairSync('ed25519')
  const pem = privateKey.export({ type: 'pkcs8', format: 'pem' })
  const jwk = privateKey.export({ format: 'jwk' })
  for (const [args, secret] of [
    [['keys', 'import', pem], pem.split('\n')[1]],
    [['inspect', pem], pem.split('\n')[1]],
    [['inspect', `@${JSON.stringify(jwk, null, 2)}`], jwk.d],
    [['audit', 'verify', JSON.stringify(jwk)], jwk.d],
    [['init', '--issuer', 'https://me:sesame@trust.test'], 'sesame'],
    [['enrol', '--authority', 'tlc_sesame'], 'sesame'],
  ]) {
    const { code, stdout, stderr } = await cli([...args, '--json'])
    expect(code).toBe(2)
    expect(stdout + stderr).not.toContain(secret)
  }
})

it('refuses a second --data, and does not drop the first', async () => {
  expect((await cli('sign https://api.test -d a=1 -d b=2')).stderr).toContain('one --data')
})

it('uses colour only on a terminal that wants it', async () => {
  const coloured = async (options) => (await cli('isue', options)).stderr.includes('\x1b[')
  const cases = [{}, { tty: true }, { tty: true, env: { NO_COLOR: '1' } }]
  expect(await Promise.all(cases.map(coloured))).toEqual([false, true, false])
})

it("inspect says that it trusts nothing, and keeps a token's text from driving the terminal", async () => {
  const claims = { iss: '\x1b]0;x\x07\nvalid', sub: 'a\u202eb', trust_level: 2, exp: 1e300, note: '\u009b2J' }
  const { stdout } = await cli(['inspect', unsigned(claims)])
  expect(stdout).toMatch(/^NOT VERIFIED[ -~\n]+$/)
  expect(stdout).not.toMatch(/^valid/m)
  const json = JSON.parse((await cli(['inspect', unsigned(claims), '--json'])).stdout)
  expect(json).toMatchObject({ verified: false, links: [{ claims }] })
  expect((await cli(['inspect', unsigned({ sub: 'a person' })])).stdout).toContain('no agent token')
})

describe('lint', () => {
  const findings = ({ checks }) =>
    checks.flatMap(({ name, result }) => (result === 'pass' ? [] : `${result} ${name}`)).join(', ')

  it('passes a careful token, and finds each fault of the others', async () => {
    const project = await createProject()
    for (const [flags, expected, code] of [
      ['--key agent.key --level 2 --rate 5/s', '', 0],
      ['--key agent.key --level 1 --expires-in 7d', 'warn lifetime', 0],
      ['--key agent.key --level 1 --expires-in 1y', 'fail lifetime', 1],
      ['--key agent.key --level 2 --scopes a:*', 'warn scopes, warn limits', 0],
      ['--key agent.key --level 3 --rate 5/s', 'warn limits', 0],
      ['--audience https://api.test --level 1', 'warn binding', 0],
      ['--audience https://api.test --level 3 --max-amount 5 --currency USD', 'fail binding', 1],
    ]) {
      const token = await project.ok(`issue --subject a ${flags}`)
      expect(findings(await project.json(`lint ${token}`)), flags).toBe(expected)
      expect((await project.run(`lint ${token}`)).code).toBe(code)
      expect((await project.run(`lint ${token} --strict`)).code).toBe(expected ? 1 : 0)
    }
    const loose = unsigned({ sub: 'a', trust_level: 1, exp: Date.now() / 1000 + 7200 })
    expect(findings(await project.json(`lint ${loose}`))).toBe('fail binding, fail revocation')
  })
})

/** For each shell, a program that loads the script and prints what it offers for a line. */
const SHELLS = {
  bash: (file, line) => [
    '-c',
    `source ${file}; COMP_WORDS=(${line}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _trustlatch; printf '%s\\n' "\${COMPREPLY[@]}"`,
  ],
  fish: (file, line) => ['--no-config', '-c', `source ${file}; complete -C '${line}'`],
  // zsh completes only in a line editor, so this types the line into one and prints what it became.
  zsh: (file, line) => [
    '-fc',
    `zmodload zsh/zpty; zpty shell zsh -fi
    zpty -w shell 'autoload compinit; compinit -uD; source ${file}; trustlatch() { print "got:\${@[-1]}:$((1+1))" }'
    zpty -w shell $'${line}\\t'
    zpty -r shell seen '*got:*:2*'; zpty -d shell; print -r -- \${\${seen##*got:}%%:2*}`,
  ],
}

for (const [shell, toArguments] of Object.entries(SHELLS)) {
  describeWith(findProgram(shell), shell, `completions ${shell}`, () => {
    it('completes commands, subcommands, flags and choices', async () => {
      const file = join(tempFolder(), 'completions')
      writeFileSync(file, (await cli(`completions ${shell}`)).stdout)
      const offers = ['rot', 'keys im', 'issue --subject keys --max-am', 'keygen --alg Ed'].map((line) => {
        const options = { encoding: 'utf8', timeout: 20_000 }
        return spawnSync(shell, toArguments(file, `trustlatch ${line}`), options)
          .stdout.replace(/\t.*/g, '')
          .trim()
      })
      expect(offers).toEqual(['rotate', 'import', '--max-amount', 'EdDSA'])
    })
  })
}
