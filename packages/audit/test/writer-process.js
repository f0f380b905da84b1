// Writes numbered decisions to the log in argv[2], and prints the head after each flush.
import { writeSync } from 'node:fs'
import { setImmediate } from 'node:timers/promises'
import { auditLog } from '../../../dist/audit/src/index.js'

const [file, name, flushes] = process.argv.slice(2)
const print = (fields) => writeSync(1, `${JSON.stringify(fields)}\n`)
const log = auditLog({
  file,
  privateJwk: JSON.parse(process.env.PRIVATE_JWK),
  checkpointEvery: 40,
  maxBytes: 100_000,
  onError: ({ code, cause }) => print({ code, cause: cause?.code }),
})

let count = 0
try {
  for (let flush = 0; flush < Number(flushes); flush++) {
    for (let index = 0; index < 60; index++) {
      log({
        allowed: true,
        enforced: true,
        method: 'GET',
        path: `/${name}/${count++}`,
        durationMs: 1,
        locals: {},
      })
      if (index % 20 === 0) await setImmediate()
    }
    print({ head: await log.flush(), count })
  }
} catch {
  print({ count })
}
await log.close().catch(() => {})
