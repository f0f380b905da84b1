// Lists are made of plain strings and not of sorted sets, so that they need no command beyond those of the rest of
// the store, and so that Redis itself expires their entries.
//
// Each write gives its entry the next position, a number of 15 digits. KEYS[1] holds the last position, and its name
// starts the names of all other keys of the list, which therefore share its cluster slot:
//
//   e:<position>   the entry, as the JSON array [id, value]
//   p:<id>         the entry's position
//   n:<digits>     the digits that follow these in some position, in rising order
//
// The `n:` keys form a tree of digits. A page walks it backwards from any position, without visiting the gaps.
import { type Script, script, scriptWithReceipt } from './scripts.js'

/** The tree outlives its entries by this much, so that most writes need not extend the life of its upper levels. */
const SLACK_MS = 60_000

const TREE = `
local list, DIGITS = KEYS[1], 15

-- Takes a position, or the start of one, out of the tree, along with each node that this leaves empty.
local function unlink(path)
  for depth = #path, 1, -1 do
    local node = list .. 'n:' .. path:sub(1, depth - 1)
    local digits = (redis.call('GET', node) or ''):gsub(path:sub(depth, depth), '')
    if digits ~= '' then return redis.call('SET', node, digits, 'KEEPTTL') end
    redis.call('DEL', node)
  end
  redis.call('PEXPIRE', list, ${SLACK_MS})
end`

/** KEYS: the list, then a receipt. ARGV: '1' to write even if the server is full, the id, the lifetime, the entry. */
export const RECORD: Script = scriptWithReceipt(`${TREE}
local pointer, life, entry = list .. 'p:' .. ARGV[3], tonumber(ARGV[4]), ARGV[5]

local function put(key, value, ms)
  if ms then redis.call('SET', key, value, 'PX', string.format('%.0f', ms)) else redis.call('SET', key, value) end
end

-- Writes a key that must live as long as the entry. True if it did not exist, or would have ended too soon.
local function outlive(key, value)
  local left = redis.call('PTTL', key)
  local isShort = left ~= -1 and not (life and left >= life)
  if isShort then put(key, value, life and life + ${SLACK_MS}) else redis.call('SET', key, value, 'KEEPTTL') end
  return isShort
end

local function link(position)
  for depth = DIGITS, 1, -1 do
    local node, digit = list .. 'n:' .. position:sub(1, depth - 1), position:sub(depth, depth)
    local digits = redis.call('GET', node) or ''
    if digits:sub(-1) ~= digit then digits = digits .. digit end
    if not outlive(node, digits) then return end
  end
end

local replaced = redis.call('GET', pointer)
if life == 0 and not replaced then return -1 end
begin(ARGV[2] == '1' or life == 0)
if life == 0 then
  redis.call('DEL', pointer)
else
  -- A list that has expired starts again from the clock, so that its old cursors stay behind its new entries.
  local position = string.format('%015.0f', (redis.call('GET', list) or now * 100) + 1)
  outlive(list, position)
  link(position)
  put(pointer, position, life)
  put(list .. 'e:' .. position, entry, life)
end
if replaced then
  redis.call('DEL', list .. 'e:' .. replaced)
  unlink(replaced)
end
return -1
`)

/** KEYS: as above. ARGV: the limit, and the position to start below. Gives a `{ position, entry }` for each entry. */
export const LIST: Script = script(`${TREE}
local limit, below = tonumber(ARGV[2]), tonumber(ARGV[3])
local page, expired = {}, {}

local function visit(path)
  local isEntry = #path == DIGITS
  local stored = redis.call('GET', list .. (isEntry and 'e:' or 'n:') .. path)
  if not stored then
    if path ~= '' then expired[#expired + 1] = path end
  elseif isEntry then
    page[#page + 1] = { path, stored }
  else
    for i = #stored, 1, -1 do
      if #page >= limit then return end
      local child = path .. stored:sub(i, i)
      if tonumber(child) * 10 ^ (DIGITS - #child) < below then visit(child) end
    end
  end
end

visit('')
-- This only saves later pages some steps, so a server that takes no writes may refuse it.
pcall(function() for _, path in ipairs(expired) do unlink(path) end end)
return page
`)
