// IDProva's receipt logs, as its code writes them. Its specification describes other bytes.
import { blake3 } from '@noble/hashes/blake3.js'
import { isObject, utf8 } from '@trustlatch/core/internal'
import { assertEvidence, checkSignature, fromHex, type Kind, objectOf, textOf } from './document.js'

/** The signed members of each object, in the order in which they are signed. */
const ORDER = new Map([
  ['receipt', ['id', 'timestamp', 'agent', 'dat', 'kind', 'action', 'context', 'chain']],
  ['kind', ['type', 'prevHash', 'count']],
  ['action', ['type', 'server', 'tool', 'inputHash', 'outputHash', 'status', 'durationMs']],
  ['context', ['sessionId', 'parentReceiptId', 'requestId']],
  ['chain', ['previousHash', 'sequenceNumber']],
])

/** A member that is not listed would ride along unsigned, so it is refused. */
function inOrder(value: unknown, name: string, what: string): unknown {
  const names = ORDER.get(name)
  if (!names || !isObject(value)) return value ?? undefined
  const isKnown = Object.keys(value).every((key) => names.includes(key))
  assertEvidence(isKnown, 'malformed', `${what} has a member that its signature does not cover.`)
  return Object.fromEntries(names.map((key) => [key, inOrder(value[key], key, what)]))
}

/** With the fewest of 0, 3, 6 or 9 digits after the point. */
function spellTime(text: string): string {
  return text.replace(/(?:\.(\d{1,9}))?(?:Z|\+00:00)$/, (_, digits = '') => {
    const fraction = digits.padEnd(9, '0').replace(/(000)+$/, '')
    return fraction ? `.${fraction}Z` : 'Z'
  })
}

export const idprovaLog: Kind = {
  name: 'idprova-log',
  isList: true,
  recognises: (first) => 'previousHash' in objectOf(first.chain),
  async check(items, trust) {
    let head = 'genesis'
    const agents = new Set<string>()
    for (const [index, { plain }] of items.entries()) {
      const what = `Receipt ${index + 1}`
      const { signature, anchor: _, ...fields } = plain
      const receipt = { ...fields, timestamp: spellTime(textOf(plain, 'timestamp')) }
      const signed = utf8(JSON.stringify(inOrder(receipt, 'receipt', what)))
      await checkSignature(trust, signed, fromHex(signature), what)
      const { previousHash, sequenceNumber } = objectOf(plain.chain)
      assertEvidence(
        previousHash === head && sequenceNumber === index,
        'broken_chain',
        `${what} is out of place in the chain.`,
      )
      head = `blake3:${Buffer.from(blake3(signed)).toString('hex')}`
      agents.add(textOf(plain, 'agent'))
    }
    return {
      facts: { agent: [...agents].join(', '), receipts: String(items.length), head },
      notes: [
        'To notice that entries were cut off the end, compare the last hash with a copy that was kept elsewhere. Anchors are not checked.',
      ],
    }
  },
}
