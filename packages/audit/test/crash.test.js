import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { auditLog, verifyAuditLog } from 'trustlatch/audit'
import { expect, it, onTestFinished } from 'vitest'
import { describeFull, describeWith, findProgram } from '../../../test/support/needs.js'
import { linesOf, privateJwk, publicJwk, tempFile, writeLog } from './support.js'

const script = fileURLToPath(new URL('writer-process.js', import.meta.url))
const env = { ...process.env, PRIVATE_JWK: JSON.stringify(privateJwk) }

async function survivesKills(kills) {
  const file = tempFile()
  const flushed = []
  for (let run = 0; run < kills; run++) {
    const child = spawn(process.execPath, [script, file, run, 'Infinity'], {
      env,
      stdio: ['ignore', 'pipe', 'inherit'],
    })
    onTestFinished(() => child.kill('SIGKILL'))
    const closed = once(child, 'close')
    const output = createInterface(child.stdout).on('line', (line) => {
      flushed[run] = JSON.parse(line)
    })
    await Promise.race([once(output, 'line'), closed])
    expect(flushed[run], 'the writer reopened the log').toHaveProperty('head')
    expect(() => auditLog({ file, privateJwk })).toThrow(`process ${child.pid}`)
    await setTimeout((run * 7) % 23)
    child.kill('SIGKILL')
    await closed
  }
  await writeLog([], { file })

  const result = await verifyAuditLog({ file, publicJwk, head: flushed.at(-1).head })
  expect(result).toMatchObject({ valid: true, unsealed: 0, recoveries: kills })
  const folder = dirname(file)
  const entries = readdirSync(folder).flatMap((name) => linesOf(join(folder, name), 'decision'))
  const paths = new Set(entries.map(({ path }) => path))
  const promised = flushed.flatMap(({ count }, run) =>
    Array.from({ length: count }, (_, index) => `/${run}/${index}`),
  )
  expect(promised.filter((path) => !paths.has(path))).toEqual([])
  expect(paths.size).toBe(result.entries)
}

it('a killed writer loses no flushed entry, and the log reopens', () => survivesKills(3))

describeFull('a writer that is killed 50 times', () => {
  it('loses no flushed entry, and the log always reopens', () => survivesKills(50), 300_000)
})

describeWith(findProgram('sh'), 'sh', 'a disk that takes no more', () => {
  it('is reported, and the next writer records exactly what was lost', async () => {
    const file = tempFile()
    // Under a limit on file size, a write is cut short and then fails, just as on a full disk.
    const limited = ['-c', 'ulimit -f 64 && exec "$@"', 'sh', process.execPath, script, file, 'run', '10']
    const { stdout } = await promisify(execFile)('sh', limited, { env })
    const printed = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
    expect(printed).toContainEqual({ code: 'audit_write_failed', cause: 'EFBIG' })

    await writeLog([], { file })
    const { valid, entries, lost } = await verifyAuditLog({ file, publicJwk })
    expect({ valid, total: entries + lost }).toEqual({ valid: true, total: printed.at(-1).count })
    expect(linesOf(file, 'gap')).toMatchObject([{ cause: 'write_failed', lost }])
  })
})
