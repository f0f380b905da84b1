import { createHash } from 'node:crypto'

export interface Script {
  source: string
  sha: string
}

/**
 * Every script takes a deadline by the server's clock as ARGV[1]. It replies `{ now }` if that has passed, having
 * changed nothing, and otherwise `{ now, result }`.
 */
function script(body: string): Script {
  const source = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
if now > tonumber(ARGV[1]) then return { now } end
local function run()${body}end
return { now, run() }`
  return { source, sha: createHash('sha1').update(source).digest('hex') }
}

/** ARGV: the owner and the lifetime. */
export const CLAIM: Script = script(`
local owner = redis.call('GET', KEYS[1])
if owner then return owner == ARGV[2] and 1 or 0 end
if ARGV[3] ~= '0' then redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3]) end
return 1
`)

/**
 * KEYS: the counters, then a receipt. ARGV: `by`, `max` and the lifetime of each counter.
 *
 * The receipt makes a repeat harmless: ioredis sends a command again if the connection drops before the reply.
 * Counts are written with %.17g, since Lua's own conversion keeps only 14 digits.
 */
export const ADD: Script = script(`
local receipt = KEYS[#KEYS]
if redis.call('EXISTS', receipt) == 1 then return -1 end
local counts, lives = {}, {}
for i = 1, #KEYS - 1 do
  local key, by, max, life = KEYS[i], tonumber(ARGV[3 * i - 1]), tonumber(ARGV[3 * i]), tonumber(ARGV[3 * i + 1])
  local stored = counts[key] or redis.call('GET', key)
  local count = tonumber(stored or 0)
  if by >= 0 and not (count and by <= max - count) then return i - 1 end
  if by > 0 then lives[key] = math.max(lives[key] or 0, life) end
  if by > 0 or (by < 0 and stored and count) then counts[key] = math.max(0, count + by) end
end
if next(counts) then redis.call('SET', receipt, '1', 'PX', 3000) end
for key, count in pairs(counts) do
  local left = redis.call('PTTL', key)
  redis.call('SET', key, string.format('%.17g', count), 'KEEPTTL')
  if lives[key] and left ~= -1 and left < lives[key] then
    redis.call('PEXPIRE', key, string.format('%.0f', lives[key]))
  end
end
return -1
`)

/** A script and not MGET, which a client may send to a replica that has not yet heard of a freeze. */
export const GET: Script = script(`
local values = {}
for i, key in ipairs(KEYS) do values[i] = redis.call('GET', key) end
return values
`)

/** ARGV: nothing to delete, or the value and perhaps its lifetime. */
export const SET: Script = script(`
if not ARGV[2] or ARGV[3] == '0' then redis.call('DEL', KEYS[1])
elseif ARGV[3] then redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3])
else redis.call('SET', KEYS[1], ARGV[2]) end
return 1
`)
