// agentic-identity's receipts. Unlike the original, this recomputes each hash and derives each id from its key.
import { hash } from 'node:crypto'
import { base58, base64 } from '@scure/base'
import { PublicKey } from '@trustlatch/core/extend'
import { type ExactJson, JsonNumber, toBase64url, writeExactJson } from '@trustlatch/core/internal'
import { hashOf } from '../log/lines.js'
import {
  assertEvidence,
  checkSignature,
  decodeWith,
  type Item,
  type Kind,
  objectOf,
  type Trust,
  textOf,
  toItem,
} from './document.js'

const TAGS = new Map<unknown, string>([
  ['Decision', 'decision'],
  ['Observation', 'observation'],
  ['Mutation', 'mutation'],
  ['Delegation', 'delegation'],
  ['Revocation', 'revocation'],
  ['IdentityOperation', 'identity_operation'],
])

const short = (data: string | Uint8Array): string =>
  base58.encode(hash('sha256', data, 'buffer').subarray(0, 16))

function microseconds(value: ExactJson | undefined, what: string): string {
  assertEvidence(
    value instanceof JsonNumber && /^\d+$/.test(value.text),
    'malformed',
    `${what} has no valid time.`,
  )
  return value.text
}

/** The key that a record names, which must be the one that its id is derived from. */
function keyOf(record: Record<string, unknown>, role: 'actor' | 'witness', what: string): PublicKey {
  const raw = decodeWith(base64, record[`${role}_key`])
  const key = raw && PublicKey.from({ kty: 'OKP', crv: 'Ed25519', x: toBase64url(raw) })
  assertEvidence(
    key && record[role] === `aid_${short(raw)}`,
    'malformed',
    `${what} has an id that is not its key's.`,
  )
  return key
}

/** The fields are joined by colons, so each must keep to its own format for the text to have one reading. */
function hashedText({ plain, exact }: Item, what: string): string {
  const tag = TAGS.get(plain.action_type) ?? textOf(objectOf(plain.action_type), 'Custom')
  const action = toItem(exact.get('action'))
  const [context, previous] = [plain.context_hash ?? '', plain.previous_receipt ?? '']
  const isSound =
    !tag.includes(':{"') &&
    [...action.exact.keys()].every((name) => ['description', 'data', 'references'].includes(name)) &&
    typeof context === 'string' &&
    !context.includes('}') &&
    typeof previous === 'string' &&
    /^(arec_\w+)?$/.test(previous)
  assertEvidence(isSound, 'malformed', `${what} has a member of the wrong form.`)
  const description = JSON.stringify(textOf(action.plain, 'description'))
  const data = writeExactJson(action.exact.get('data') ?? null, { sorted: true })
  const references = writeExactJson(action.exact.get('references') ?? null)
  const json = `{"description":${description},"data":${data},"references":${references}}`
  const time = microseconds(exact.get('timestamp'), what)
  return [plain.actor, plain.actor_key, tag, json, time, context, previous].join(':')
}

async function checkReceipt(item: Item, trust: Trust, what: string): Promise<string[]> {
  const { plain, exact } = item
  const named = keyOf(plain, 'actor', what)
  const digest = hashOf(hashedText(item, what))
  const isIntact = digest === plain.receipt_hash && plain.id === `arec_${short(digest)}`
  assertEvidence(isIntact, 'digest_mismatch', `${what} does not hash to its receipt_hash and id.`)
  const signer = await checkSignature(trust, digest, decodeWith(base64, plain.signature), what)
  assertEvidence(
    signer.jwk.x === named.jwk.x,
    'bad_signature',
    `${what} names another actor than its signer.`,
  )

  const listed = exact.get('witnesses') ?? []
  assertEvidence(Array.isArray(listed), 'malformed', `${what} has no list of witnesses.`)
  const witnesses: string[] = []
  for (const witness of listed.map(toItem)) {
    const who = `A witness of ${what.toLowerCase()}`
    const keys = [keyOf(witness.plain, 'witness', who)]
    const id = textOf(witness.plain, 'witness')
    const text = `witness:${id}:${digest}:${microseconds(witness.exact.get('witnessed_at'), who)}`
    await checkSignature({ ...trust, keys }, text, decodeWith(base64, witness.plain.signature), who)
    witnesses.push(id)
  }
  return witnesses
}

export const agenticIdentityReceipts: Kind = {
  name: 'agentic-identity-receipts',
  isList: true,
  recognises: (first) => 'receipt_hash' in first,
  async check(items, trust) {
    const actors = new Set<unknown>()
    const witnesses = new Set<string>()
    let head = ''
    for (const [index, item] of items.entries()) {
      const what = `Receipt ${index + 1}`
      for (const witness of await checkReceipt(item, trust, what)) witnesses.add(witness)
      assertEvidence(
        index === 0 || item.plain.previous_receipt === head,
        'broken_chain',
        `${what} is out of place in the chain.`,
      )
      actors.add(item.plain.actor)
      head = textOf(item.plain, 'id')
    }
    return {
      facts: {
        agent: [...actors].join(', '),
        receipts: String(items.length),
        head,
        ...(witnesses.size > 0 && { witnesses: [...witnesses].join(', ') }),
      },
      notes: [
        'To notice that entries were cut off the end, compare the last hash with a copy that was kept elsewhere.',
        ...(items[0].plain.previous_receipt
          ? ['The first receipt follows one that is not in the file.']
          : []),
        ...(witnesses.size > 0
          ? ['Witnesses are checked against their own keys, which anyone can make.']
          : []),
      ],
    }
  },
}
