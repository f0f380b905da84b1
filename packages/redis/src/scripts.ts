import { createHash } from 'node:crypto'

export interface Script {
  source: string
  sha: string
}

/** Longer than a command's deadline, and than the wait for a replica, which looks for the receipt. */
const RECEIPT_MS = 3000

/**
 * Every script takes a deadline by the server's clock as ARGV[1]. It replies `{ now }` if that has passed, having
 * changed nothing, and otherwise `{ now, result }`.
 */
export function script(body: string): Script {
  const source = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
if now > tonumber(ARGV[1]) then return { now } end
local function run()${body}end
return { now, run() }`
  return { source, sha: createHash('sha1').update(source).digest('hex') }
}

/**
 * A script whose last key is a receipt, which makes a repeat harmless: clients send a command again if the connection
 * drops before the reply. The body calls `begin` before its first write, and gives -1 when it has written.
 *
 * A full Redis refuses a script at its first write, unless that write frees memory. It then lets the script finish, to
 * keep it atomic. So `begin(true)` starts with a DEL. Redis 7's flag `allow-oom` would not load on Redis 6.
 */
export function scriptWithReceipt(body: string): Script {
  return script(`
local receipt = KEYS[#KEYS]
if redis.call('EXISTS', receipt) == 1 then return -1 end
local function begin(evenIfFull)
  if evenIfFull then redis.call('DEL', receipt) end
  redis.call('SET', receipt, '1', 'PX', ${RECEIPT_MS})
end${body}`)
}

/** KEYS: the claim, then any values that block it, which gives -1. ARGV: the owner and the lifetime. */
export const CLAIM: Script = script(`
for i = 2, #KEYS do
  if redis.call('EXISTS', KEYS[i]) == 1 then return -1 end
end
local owner = redis.call('GET', KEYS[1])
if owner then return owner == ARGV[2] and 1 or 0 end
if ARGV[3] ~= '0' then redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3]) end
return 1
`)

/**
 * Works out the new `counts`, and the `lives` of those that rise, or returns the index of an item that does not fit.
 * KEYS start with the counters. ARGV: `by`, `max` and the lifetime of each.
 *
 * Counts are written with %.17g, since Lua's own conversion keeps only 14 digits.
 */
const PLAN_COUNTS = `
local counts, lives = {}, {}
for i = 1, (#ARGV - 1) / 3 do
  local key, by, max, life = KEYS[i], tonumber(ARGV[3 * i - 1]), tonumber(ARGV[3 * i]), tonumber(ARGV[3 * i + 1])
  local stored = counts[key] or redis.call('GET', key)
  local count = tonumber(stored or 0)
  if by >= 0 and not (count and by <= max - count) then return i - 1 end
  if by > 0 then lives[key] = math.max(lives[key] or 0, life) end
  if by > 0 or (by < 0 and stored and count) then counts[key] = math.max(0, count + by) end
end
local function write(key, count)
  local left = lives[key] and redis.call('PTTL', key)
  redis.call('SET', key, string.format('%.17g', count), 'KEEPTTL')
  if left and left ~= -1 and left < lives[key] then
    redis.call('PEXPIRE', key, string.format('%.0f', lives[key]))
  end
end`

/** KEYS: the counters, then a receipt. A call that only subtracts works on a full server. */
export const ADD: Script = scriptWithReceipt(`${PLAN_COUNTS}
if next(counts) then begin(next(lives) == nil) end
for key, count in pairs(counts) do write(key, count) end
return -1
`)

/** What {@link REDEEM} gives if the mark is not 1. */
export const NO_MARK = -2

/** KEYS: the counters, the mark, then a receipt. */
export const REDEEM: Script = scriptWithReceipt(`
local mark = KEYS[#KEYS - 1]
if redis.call('GET', mark) ~= '1' then return ${NO_MARK} end${PLAN_COUNTS}
begin(true)
for key, count in pairs(counts) do
  if count == 0 then redis.call('DEL', key) else write(key, count) end
end
redis.call('DEL', mark)
return -1
`)

/** A script and not MGET, which a client may send to a replica that has not yet heard of a freeze. */
export const GET: Script = script(`
local values = {}
for i, key in ipairs(KEYS) do values[i] = redis.call('GET', key) end
return values
`)

/** KEYS: the value, then a receipt. ARGV: '1' to write even if the server is full, the lifetime, and the value. */
export const SET: Script = scriptWithReceipt(`
local life, value = ARGV[3], ARGV[4]
begin(ARGV[2] == '1' or life == '0')
if life == '0' then redis.call('DEL', KEYS[1])
elseif life == '' then redis.call('SET', KEYS[1], value)
else redis.call('SET', KEYS[1], value, 'PX', life) end
return -1
`)

/** The lifetime of a counter or claim, in whole milliseconds that Redis accepts, so that no script fails halfway. */
export function lifetime(ttlMs: number): string {
  return ttlMs > 0 ? String(Math.min(Math.ceil(ttlMs), Number.MAX_SAFE_INTEGER)) : '0'
}

/** The lifetime and the value of a write. A lifetime of `'0'` deletes, and an empty one never ends. */
export function lifetimeAndValue(value: string | undefined, ttlMs: number | undefined): [string, string] {
  if (value === undefined) return ['0', '']
  return [ttlMs === undefined ? '' : lifetime(ttlMs), value]
}
