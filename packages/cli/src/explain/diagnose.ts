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

/** Every choice of at most one mistake per group, with the fewest mistakes first. */
function combine(groups: readonly TextMistake[][]): TextMistake[][] {
  let choices: TextMistake[][] = [[]]
  for (const group of groups) {
    const open = choices.filter((choice) => choice.length < MAX_MISTAKES)
    choices = [...choices, ...open.flatMap((choice) => group.map((mistake) => [...choice, mistake]))]
  }
  return choices.sort((one, other) => one.length - other.length)
}

function toFixedWidth(integer: Uint8Array): Uint8Array {
  return Buffer.concat([Buffer.alloc(INTEGER_BYTES), integer]).subarray(-INTEGER_BYTES)
}

/**
 * For a signature whose bytes do not match: the fewest mistakes that make it valid. `undefined` if none of the usual
 * ones do.
 */
export async function findMistakes(
  { request, signature, key }: SignedRequest,
  audiences: readonly unknown[],
): Promise<Mistake[] | undefined> {
  const der = readDerSignature(signature.bytes)
  const bytes = der ? Buffer.concat(der.map(toFixedWidth)) : signature.bytes
  const base = signatureBase(request, signature.components, signature.input)
  const groups = listMistakes(request, audiences).map((group) =>
    group.filter(({ apply }) => apply(base) !== base),
  )
  const [algorithm = 'ES256'] = key.algorithms
  for (const choice of combine(groups)) {
    const text = choice.reduce((changed, { apply }) => apply(changed), base)
    if (await key.verify(algorithm, Buffer.from(text), bytes)) {
      return [...(der ? [DER] : []), ...choice.map(({ name, explanation }) => ({ name, explanation }))]
    }
  }
  return undefined
}
