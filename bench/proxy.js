// The CPU and memory of `trustlatch proxy`, beside other proxies. It needs Linux. docs/performance.md has its figures.
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { get } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { ORIGIN, openConnection, quantile, startProcess, toBytes } from './lib/load.js'
import { cpuOf, peakMemoryOf, startNginx, startOurProxy } from './lib/proxies.js'
import { createTraffic, spoil, times } from './lib/traffic.js'

const size = process.argv.includes('--quick')
  ? { agents: 10, warmUp: 1, rounds: 2, requests: 40, downloadBytes: 2 ** 24, streams: 20, events: 2 }
  : {
      agents: 1000,
      warmUp: 10,
      rounds: 21,
      requests: 1000,
      downloadBytes: 2 ** 30,
      streams: 1000,
      events: 20,
    }

const folder = mkdtempSync(join(tmpdir(), 'trustlatch-bench-'))
const traffic = await createTraffic(1)
const token = await traffic.bearerTokens(size.agents)
const signed = await traffic.signed(size.agents)
const service = await startProcess('./proxy-servers.js', {
  kind: 'upstream',
  downloadBytes: size.downloadBytes,
})
const config = { issuer: traffic.issuers[0], origin: ORIGIN, upstream: `http://127.0.0.1:${service.port}` }

/** Sends one round over 32 kept-alive connections, and gives the proxy's CPU per request. Each must get `status`. */
async function round(proxy, requests, status = 200) {
  proxy.connections ??= await times(32, () => openConnection(proxy.port))
  const { connections, pid } = proxy
  const before = cpuOf(pid)
  let next = 0
  await Promise.all(
    connections.map(async ({ send }) => {
      while (next < requests.length) {
        const got = await send(requests[next++])
        if (got !== status) throw new Error(`A proxy answered ${got}, not ${status}`)
      }
    }),
  )
  return (cpuOf(pid) - before) / requests.length
}

async function measureCpu() {
  const ours = await startOurProxy(folder, config)
  const express = await startProcess('./proxy-servers.js', { kind: 'express', ...config })
  const nginx = await startNginx(folder, config)
  const asAgent = (text) => ({ headers: { 'x-agent-trust': text } })
  const asClient = (text) => ({ headers: { authorization: `Bearer ${text}` } })
  await round(ours, [toBytes(asAgent(spoil(token(0))))], 401)
  await round(express, [toBytes(asClient(spoil(token(0))))], 401)

  const sides = {
    bearer: { proxy: ours, make: (index) => asAgent(token(index)) },
    open: { proxy: ours, make: () => ({ path: '/open' }) },
    signed: { proxy: ours, make: signed },
    express: { proxy: express, make: (index) => asClient(token(index)) },
    ...(nginx && { nginx: { proxy: nginx, make: (index) => asAgent(token(index)) } }),
  }
  const results = []
  for (let count = -size.warmUp; count < size.rounds; count++) {
    const result = {}
    for (const [name, { proxy, make }] of count % 2 ? Object.entries(sides) : Object.entries(sides).reverse())
      result[name] = await round(
        proxy,
        await times(size.requests, async (index) => toBytes(await make(index))),
      )
    if (count >= 0) results.push(result)
  }
  for (const proxy of [ours, express, nginx]) await proxy?.stop()

  function printRow(title, against, one, other, target) {
    const of = (pick, share) => quantile(results.map(pick), share)
    const [low, ratio, high] = [0.25, 0.5, 0.75].map((share) => of((row) => row[one] / row[other], share))
    const cpu = [one, other].map((name) => of((row) => row[name], 0.5).toFixed(0)).join(' / ')
    const verdict = target ? `${target.toFixed(2)}${ratio > target ? ', missed' : ''}` : 'none'
    console.log(
      `| ${title} | ${against} | ${ratio.toFixed(2)} | ${low.toFixed(2)}–${high.toFixed(2)} | ${verdict} | ${cpu} |`,
    )
  }
  console.log(`| Case | Against | Ratio | Middle half | Target | CPU, µs |\n|${' --- |'.repeat(6)}`)
  printRow('Bearer', 'the same proxy on a public route', 'bearer', 'open', 1.25)
  printRow('Bearer', 'Express, express-oauth2-jwt-bearer and http-proxy-middleware', 'bearer', 'express', 0.5)
  if (nginx) printRow('Bearer', 'nginx, which checks nothing', 'bearer', 'nginx')
  printRow('Signed GET', 'the same proxy on a public route', 'signed', 'open')
  if (!nginx) console.log('\nnginx is not on PATH, so its row is left out.')
}

async function begin(port, path, index = 0) {
  const headers = { 'x-agent-trust': token(index) }
  const [response] = await once(get({ host: '127.0.0.1', port, path, headers, agent: false }), 'response')
  if (response.statusCode !== 200) throw new Error(`The proxy answered ${response.statusCode}`)
  return response
}

/** The reader waits at first, so that a proxy with no backpressure would fill up. */
async function download(port) {
  const response = await begin(port, '/download')
  await new Promise((resolve) => setTimeout(resolve, size.events * 100))
  let bytes = 0
  for await (const chunk of response) bytes += chunk.length
  if (bytes !== size.downloadBytes) throw new Error('The download is not whole')
}

/** All streams stay open until each has had its events. */
async function holdStreams(port) {
  const responses = await times(size.streams, (index) => begin(port, '/events', index))
  await times(size.streams, async (index) => {
    for (let count = 0; count < size.events; count++) await once(responses[index], 'data')
  })
  for (const response of responses) response.destroy()
}

async function measureMemory() {
  console.log(`\n| Case | Peak memory, MB | Target |\n|${' --- |'.repeat(3)}`)
  for (const [title, work] of [
    ['One request', async (port) => (await begin(port, '/data')).toArray()],
    [`A download of ${size.downloadBytes / 2 ** 20} MiB`, download],
    [`${size.streams} open streams`, holdStreams],
  ]) {
    const { port, pid, stop } = await startOurProxy(folder, config)
    await work(port)
    const peak = peakMemoryOf(pid)
    console.log(`| ${title} | ${peak.toFixed(0)} | 200${peak > 200 ? ', missed' : ''} |`)
    stop()
  }
}

console.log(`Node ${process.versions.node}\n`)
if (!process.argv.includes('--memory')) await measureCpu()
if (!process.argv.includes('--cpu')) await measureMemory()
await service.stop()
rmSync(folder, { recursive: true })
