import { type PublicKey, Refusal } from '@trustlatch/core/extend'
import {
  isCount,
  type MessageSignature,
  type ReceivedMessage,
  readDerSignature,
  signatureBase,
  TOKEN_HEADER,
  verifyAgentSignature,
} from '@trustlatch/core/internal'
import { listLateChanges, listSpellings } from './late-changes.js'
import { listMistakes, type Mistake, type TextMistake } from './mistakes.js'

/** How many mistakes in the text are tried together. */
const MAX_MISTAKES = 3
const INTEGER_BYTES = 32

/** As seconds this is in the year 5138, and as milliseconds in 1973. */
const FIRST_MILLISECOND_DATE = 1e11

const DER: Mistake = {
  name: 'der',
  explanation: 'The signature is DER-encoded. Send the 64 bytes of r and s side by side (IEEE P1363).',
}

/** A request with its signature, and the key that should have made it. */
export interface SignedRequest {
  request: ReceivedMessage
  signature: MessageSignature
  key: PublicKey
}

/** What a verifier would have said at the moment of signing. `undefined` for a valid signature. */
export async function findRefusal({ request, signature, key }: SignedRequest): Promise<Refusal | undefined> {
  const { created } = signature.parameters
  if (isCount(created) && created >= FIRST_MILLISECOND_DATE) {
    return new Refusal(
      'signature_expired',
      'The signature gives "created" in milliseconds. Give it in seconds.',
    )
  }
  const headers = request.headers.get(TOKEN_HEADER) === null ? [] : [TOKEN_HEADER]
  const options = { now: () => Number(created) * 1000, tolerance: 0, debug: true }
  try {
    await verifyAgentSignature(request, signature, { key, headers }, options)
    return undefined
  } catch (error) {
    if (error instanceof Refusal) return error
    throw error
  }
}

/** Every choice of at most one mistake per group. */
function combine(groups: readonly TextMistake[][]): TextMistake[][] {
  let choices: TextMistake[][] = [[]]
  for (const group of groups) {
    const open = choices.filter((choice) => choice.length < MAX_MISTAKES)
    choices = [...choices, ...open.flatMap((choice) => group.map((mistake) => [...choice, mistake]))]
  }
  return choices
}

function toFixedWidth(integer: Uint8Array): Uint8Array {
  return Buffer.concat([Buffer.alloc(INTEGER_BYTES), integer]).subarray(-INTEGER_BYTES)
}

/** For a signature whose bytes do not match: the fewest mistakes that make it valid. */
async function findTextMistakes(
  { request, signature, key }: SignedRequest,
  audiences: readonly unknown[],
): Promise<Mistake[]> {
  const der = readDerSignature(signature.bytes)
  const bytes = der ? Buffer.concat(der.map(toFixedWidth)) : signature.bytes
  const base = signatureBase(request, signature.components, signature.input)
  const hasEffect = ({ apply }: TextMistake): boolean => apply(base) !== base
  const groups = listMistakes(request, audiences).map((group) => group.filter(hasEffect))
  // Each is tried with at most one other mistake, or the search would take many seconds.
  const late = listLateChanges(request)
    .filter(hasEffect)
    .flatMap((change) => [[change], ...groups.flat().map((mistake) => [change, mistake])])
  const choices = [...combine(groups), ...late].sort((one, other) => one.length - other.length)
  const [algorithm = 'ES256'] = key.algorithms
  for (const choice of choices) {
    const text = choice.reduce((changed, { apply }) => apply(changed), base)
    if (await key.verify(algorithm, Buffer.from(text), bytes)) {
      return [...(der ? [DER] : []), ...choice.map(({ name, explanation }) => ({ name, explanation }))]
    }
  }
  return []
}

async function findKeyMistakes({ signature, key }: SignedRequest): Promise<Mistake[]> {
  const { keyid } = signature.parameters
  const expected = await key.thumbprint()
  if (typeof keyid !== 'string' || keyid === expected) return []
  const explanation = `The signature's "keyid" is ${keyid}, and the thumbprint of the agent's key is ${expected}. Sign with the private key that the token was issued for, and give its thumbprint as "keyid".`
  return [{ name: 'other_key', explanation }]
}

async function findBodyMistakes(signed: SignedRequest): Promise<Mistake[]> {
  for (const [description, text] of listSpellings(await signed.request.body())) {
    const request = { ...signed.request, body: async () => Buffer.from(text) }
    if (await findRefusal({ ...signed, request })) continue
    const explanation = `The body was serialised again after signing. The signer signed ${description}. Serialise it once, and sign and send those bytes.`
    return [{ name: 'reserialised_body', explanation }]
  }
  return []
}

/** The usual mistakes that account for a refusal, if there are any. `audiences` are the token's. */
export async function findMistakes(
  signed: SignedRequest,
  refusal: Refusal,
  audiences: readonly unknown[],
): Promise<Mistake[]> {
  if (refusal.code !== 'signature_invalid') return []
  // Only a refusal of the signature's bytes has the text that was expected.
  if (refusal.extras?.signatureBase !== undefined) return findTextMistakes(signed, audiences)
  return [...(await findKeyMistakes(signed)), ...(await findBodyMistakes(signed))]
}
