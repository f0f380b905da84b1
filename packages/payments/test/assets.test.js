import { execFile } from 'node:child_process'
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import * as x402Evm from '@x402/evm'
import { EVM_NETWORK_CHAIN_ID_MAP } from '@x402/evm/v1'
import * as x402Svm from '@x402/svm'
import { assets as mppAssets } from 'mppx/evm'
import { ousd, pathusd, usdce } from 'viem/tokens'
import { expect, it, onTestFinished } from 'vitest'
import { describeFull } from '../../../test/support/needs.js'
import { AssetTable } from '../src/assets.js'
import { STABLECOINS, V1_NETWORKS } from '../src/known-assets.js'

const table = new AssetTable()

const known = [
  ...Object.entries({ ...x402Evm.DEFAULT_ASSETS, ...x402Svm.DEFAULT_ASSETS }).flatMap(([network, list]) =>
    list.map(({ asset, ...rest }) => ({ network, address: asset, ...rest })),
  ),
  ...Object.values(mppAssets)
    .filter((member) => typeof member === 'object')
    .flatMap(Object.values)
    .map(({ transfer, ...rest }) => ({ ...rest, ...transfer })),
  // mppx takes its Tempo tokens from viem.
  ...[ousd, pathusd, usdce].flatMap(({ addresses, decimals }) =>
    [4217, 42431].map((chain) => ({ network: `eip155:${chain}`, address: addresses[chain], decimals })),
  ),
]

it('lists each stablecoin of the x402 and mppx packages, with its decimals and domain', () => {
  expect(known.length).toBeGreaterThan(50)
  for (const { network, address, decimals, name, version } of known) {
    expect(table.get(network, address), `${network}/${address}`).toEqual({
      decimals,
      currency: 'USD',
      eip712: name && { name, version },
    })
  }
})

it('knows the v1 names of the x402 packages, and the default asset of each network', () => {
  const evm = Object.entries(EVM_NETWORK_CHAIN_ID_MAP).map(([name, chain]) => [name, `eip155:${chain}`])
  expect(V1_NETWORKS).toEqual({ ...Object.fromEntries(evm), ...x402Svm.V1_TO_V2_NETWORK_MAP })
  for (const network of Object.keys(x402Evm.DEFAULT_ASSETS))
    expect(table.defaultOn(network)).toBe(x402Evm.getDefaultAsset(network).asset)
})

describeFull('against x402 1.2.0', () => {
  it('lists its USDC on each network, and nothing that no package knows', async () => {
    // Installed, it would bring in a browser wallet kit. Its table is read from the archive instead.
    const cwd = mkdtempSync(join(tmpdir(), 'trustlatch-x402-'))
    onTestFinished(() => rmSync(cwd, { recursive: true }))
    await promisify(execFile)('npm', ['pack', '--silent', 'x402@1.2.0'], { cwd })
    await promisify(execFile)('tar', ['xzf', 'x402-1.2.0.tgz'], { cwd })
    const folder = join(cwd, 'package/dist/esm')
    const source = readdirSync(folder)
      .filter((name) => name.endsWith('.mjs'))
      .map((name) => readFileSync(join(folder, name), 'utf8'))
      .join()
    const legacy = Array.from(
      source.matchAll(/"(\d+)": \{\s*usdcAddress: "(0x\w+)",\s*usdcName: "(.+?)"/g),
      ([, chain, address, name]) => ({ network: `eip155:${chain}`, address, name }),
    )

    expect(legacy).toHaveLength(15)
    for (const { network, address, name } of legacy) {
      expect(table.defaultOn(network).toLowerCase()).toBe(address.toLowerCase())
      expect(table.get(network, address)).toMatchObject({ decimals: 6, eip712: { name } })
    }
    const keys = [...known, ...legacy].map(({ network, address }) => `${network}/${address}`.toLowerCase())
    expect(
      STABLECOINS.filter(([network, address]) => !keys.includes(`${network}/${address}`.toLowerCase())),
    ).toEqual([])
  })
})
