// Writes an audit log of a million decisions, then verifies it in a fresh process, whose peak memory is reported.
// Usage: node bench/audit.js [--quick]
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { generateKey } from 'trustlatch/agent'
import { auditLog, verifyAuditLog } from 'trustlatch/audit'

const TARGET_MB = 200
const { values } = parseArgs({ options: { quick: { type: 'boolean' }, verify: { type: 'string' } } })

const cpuSeconds = (since) => Object.values(process.cpuUsage(since)).reduce((sum, time) => sum + time) / 1e6

async function write(file, privateJwk, count) {
  const agents = Array.from({ length: 100 }, (_, index) => ({
    id: `agent-${index}`,
    issuer: 'https://trust.example.com',
    format: 'agent-trust',
    trustLevel: 'L2',
    proof: 'signature',
    keyId: 'k'.repeat(43),
    delegatedBy: [],
  }))
  const locals = {
    contentDigest: `sha-256=:${'d'.repeat(43)}=:`,
    amount: { value: '19.99', currency: 'USD' },
  }
  const spends = [{ id: 's'.repeat(84), ...locals.amount }]
  const log = auditLog({ file, privateJwk })
  for (let index = 1; index <= count; index++) {
    const agent = agents[index % agents.length]
    const path = `/api/orders/${index}`
    log({
      allowed: true,
      enforced: true,
      agent,
      method: 'POST',
      path,
      route: '/api/orders/:id',
      spends,
      status: 200,
      durationMs: 1.234,
      locals,
    })
    if (index % 5000 === 0) await log.flush()
  }
  const head = await log.flush()
  await log.close()
  return head
}

async function measure(count) {
  const folder = mkdtempSync(join(tmpdir(), 'trustlatch-bench-'))
  try {
    const file = join(folder, 'audit.jsonl')
    const { privateJwk, publicJwk } = await generateKey()
    const before = process.cpuUsage()
    const head = await write(file, privateJwk, count)
    const writing = cpuSeconds(before)
    const bytes = readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0)
    const command = [fileURLToPath(import.meta.url), '--verify', JSON.stringify({ file, publicJwk, head })]
    const { valid, entries, seconds, megabytes } = JSON.parse(execFileSync(process.execPath, command))
    if (!valid || entries !== count) throw new Error(`The log did not verify: ${entries} of ${count} entries`)

    console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`)
    console.log(`${count.toLocaleString('en-US')} entries of ${Math.round(bytes / count)} bytes`)
    console.log(`writing:   ${((writing * 1e6) / count).toFixed(1)} µs of CPU per entry`)
    console.log(`verifying: ${seconds.toFixed(1)} s of CPU, ${Math.round(megabytes)} MB peak resident memory`)
    if (values.quick) return
    console.log(`target:    under ${TARGET_MB} MB, ${megabytes < TARGET_MB ? 'met' : 'MISSED'}`)
    if (megabytes >= TARGET_MB) process.exitCode = 1
  } finally {
    rmSync(folder, { recursive: true })
  }
}

if (values.verify) {
  const result = await verifyAuditLog(JSON.parse(values.verify))
  const megabytes = (process.resourceUsage().maxRSS * 1024) / 1e6
  console.log(JSON.stringify({ ...result, seconds: cpuSeconds(), megabytes }))
} else await measure(values.quick ? 20_000 : 1_000_000)
