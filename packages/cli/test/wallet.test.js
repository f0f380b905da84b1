import { randomBytes } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ed25519 } from '@noble/curves/ed25519.js'
import { base58 } from '@scure/base'
import { expect, it } from 'vitest'
import { evmWallet, SOLANA, startAuthority } from '../../authority/test/support.js'
import { cli, tempFolder } from './support.js'

async function setUp() {
  const authority = await startAuthority({}, { now: Date.now })
  const { id, privateJwk } = await (await authority.owner({ vouched: true })).agent()
  const cwd = tempFolder()
  writeFileSync(join(cwd, 'agent.key'), JSON.stringify(privateJwk))
  return (flags, options) =>
    cli(`wallet --authority ${authority.url} --id ${id} --key agent.key ${flags}`, { cwd, ...options })
}

it('prints a message for a wallet to sign, and finishes with its signature', async () => {
  const run = await setUp()
  const [wallet, other] = [await evmWallet(), await evmWallet()]
  const { stdout: message, stderr } = await run(`--account ${wallet.account}`)
  expect(stderr).toContain('--signature SIGNATURE')
  expect(await run(`--signature ${await other.sign(message)}`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('proof_failed'),
  })
  const { stdout } = await run(`--signature ${await wallet.sign(message)} --json`)
  expect(JSON.parse(stdout)).toMatchObject({ trustLevel: 'L3', wallets: [wallet.account] })
})

it("does both in one step with the wallet's key", async () => {
  const run = await setUp()
  const evmKey = `0x${randomBytes(32).toString('hex')}`
  const { secretKey, publicKey } = ed25519.keygen()
  const pair = [...secretKey, ...publicKey]
  const solana = `${SOLANA}:${base58.encode(publicKey)}`
  for (const [account, input] of [
    [(await evmWallet(evmKey)).account, `PRIVATE_KEY=${evmKey}\r\n`],
    [solana, JSON.stringify(pair)],
    [solana, base58.encode(Uint8Array.from(pair))],
  ]) {
    expect(await run(`--account ${account} --wallet-key -`, { input })).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(account),
    })
  }
})

it('signs nothing but a challenge, and neither sends nor repeats a key that is given by mistake', async () => {
  const run = await setUp()
  const key = `0x${randomBytes(32).toString('hex')}`
  const { account } = await evmWallet(key)
  const sent = []
  const fetch = async (url) => sent.push(url) && Response.json({ message: 'Sign in to another site' })
  for (const flags of [
    `--signature ${key}`,
    `--account ${key}`,
    `--account ${account} --wallet-key ${key}`,
    '',
  ]) {
    const { code, stderr } = await run(flags, { fetch })
    expect([code, stderr.includes(key), sent], flags).toEqual([2, false, []])
  }
  const { code, stderr } = await run(`--account ${account} --wallet-key -`, { fetch, input: key })
  expect([code, stderr, sent.length]).toEqual([1, expect.stringContaining('not a challenge'), 1])
})
