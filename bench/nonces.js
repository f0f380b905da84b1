// The memory and the pauses of the memory store at a million live nonces.
import { randomUUID } from 'node:crypto'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { memoryStore } from 'trustlatch'

const COUNT = process.argv.includes('--quick') ? 20_000 : 1_000_000
const TTL_MS = 70_000
const groups = Array.from({ length: 1000 }, () => randomUUID())

setFlagsFromString('--expose-gc')
const collect = runInNewContext('gc')
function heap() {
  collect()
  return process.memoryUsage().heapUsed
}

let time = 0
let serial = 0
const store = memoryStore({ now: () => time })

/** Claims a nonce that is cut from a 4 kB header, as a parser would leave it. Gives the milliseconds that it took. */
function claim() {
  const nonce = Buffer.from(randomUUID().padEnd(4096, 'x')).toString().slice(0, 128)
  const start = performance.now()
  if (!store.claim(groups[serial % groups.length], nonce, `request-${serial++}`, TTL_MS))
    throw new Error('A new nonce was refused')
  return performance.now() - start
}

/** One lifetime's worth of claims, evenly spaced. Gives the longest. */
function fillWindow() {
  let longest = 0
  for (let index = 0; index < COUNT; index++) {
    time += TTL_MS / COUNT
    longest = Math.max(longest, claim())
  }
  return longest
}

const empty = heap()
fillWindow()
const filled = heap()
const longest = fillWindow()
const steady = heap()
time += 2 * TTL_MS
const allAtOnce = claim()

console.log(`Node ${process.versions.node}, ${COUNT} live nonces`)
console.log(
  `Bytes per live nonce: ${Math.round((filled - empty) / COUNT)} when first filled, ${Math.round((steady - empty) / COUNT)} while they expire`,
)
console.log(`Longest claim while they expire, garbage collection included: ${longest.toFixed(1)} ms`)
console.log(
  `The claim that finds all of them expired: ${allAtOnce.toFixed(2)} ms, leaving ${((heap() - empty) / 1e6).toFixed(1)} MB`,
)
