// Anyone may ask for a challenge, so none is stored. A nonce proves by itself when it was made, and by whom.
import { equalBytes } from '@noble/curves/utils.js'
import type { FormatContext } from '@trustlatch/core/extend'
import { concatBytes, fromBase64url, randomId, toBase64url, utf8 } from '@trustlatch/core/internal'

const CHALLENGE_LIFE_MS = 300_000
const SECRET_USE_MS = 60_000
const GROUP = 'credat'

// Credat's 32 bytes hold, in this order: the secret's name, the time, random bytes, and an HMAC of those.
const TIME_AT = 6
const RANDOM_AT = 12
const TAG_AT = 20
const NONCE_BYTES = 32

interface Secret {
  name: Uint8Array
  value: string
  madeAt: number
}

const randomBytes = (length: number): Uint8Array => crypto.getRandomValues(new Uint8Array(length))

const storeKey = (name: Uint8Array): string => `credat:1:secret:${toBase64url(name)}`

async function tagOf(secret: string, head: Uint8Array, origin: string): Promise<Uint8Array> {
  const bytes = utf8(secret) as Uint8Array<ArrayBuffer>
  const key = await crypto.subtle.importKey('raw', bytes, { name: 'HMAC', hash: 'SHA-256' }, false, ['sign'])
  const tag = await crypto.subtle.sign(
    'HMAC',
    key,
    concatBytes([head, utf8(origin)]) as Uint8Array<ArrayBuffer>,
  )
  return new Uint8Array(tag, 0, NONCE_BYTES - TAG_AT)
}

/**
 * Makes and recognises nonces. A verifier puts one new secret a minute in the store, so that any process which
 * shares the store can check the answer. That a nonce is used only once is for the caller to see to.
 */
export class Challenges {
  readonly #context: FormatContext
  #secret: Secret | undefined
  #isStored = false

  constructor(context: FormatContext) {
    this.#context = context
  }

  async issue(origin: string): Promise<{ nonce: string; issuedAt: number }> {
    const issuedAt = Math.floor(this.#context.now())
    const { name, value } = await this.#secretFor(issuedAt)
    const time = new DataView(new ArrayBuffer(8))
    time.setBigUint64(0, BigInt(issuedAt))
    const head = concatBytes([name, new Uint8Array(time.buffer, 2), randomBytes(TAG_AT - RANDOM_AT)])
    return { nonce: toBase64url(concatBytes([head, await tagOf(value, head, origin)])), issuedAt }
  }

  /** The last millisecond at which `nonce` may be answered. `undefined` if it is stale, or was not made here. */
  async freshUntil(nonce: string, origin: string): Promise<number | undefined> {
    const { store, now, tolerance } = this.#context
    const bytes = fromBase64url(nonce)
    // Only one of a nonce's spellings counts, or each could be answered once.
    if (bytes?.length !== NONCE_BYTES || toBase64url(bytes) !== nonce) return undefined
    const issuedAt = bytes.subarray(TIME_AT, RANDOM_AT).reduce((time, byte) => time * 256 + byte, 0)
    if (issuedAt > now() + tolerance || issuedAt + CHALLENGE_LIFE_MS < now()) return undefined

    const name = bytes.subarray(0, TIME_AT)
    const own = this.#secret
    const [secret] =
      own && equalBytes(own.name, name) ? [own.value] : await store.get(GROUP, [storeKey(name)])
    const tag = secret && (await tagOf(secret, bytes.subarray(0, TAG_AT), origin))
    return tag && equalBytes(tag, bytes.subarray(TAG_AT)) ? issuedAt + CHALLENGE_LIFE_MS : undefined
  }

  async #secretFor(now: number): Promise<Secret> {
    if (!this.#secret || Math.abs(now - this.#secret.madeAt) >= SECRET_USE_MS) {
      this.#secret = { name: randomBytes(TIME_AT), value: randomId() + randomId(), madeAt: now }
      this.#isStored = false
    }
    const secret = this.#secret
    // Requests that meet here all write the same entry. None waits on another's promise, which may never settle.
    if (!this.#isStored) {
      const life = SECRET_USE_MS + CHALLENGE_LIFE_MS + this.#context.tolerance
      await this.#context.store.set(GROUP, storeKey(secret.name), secret.value, Math.ceil(life))
      if (this.#secret === secret) this.#isStored = true
    }
    return secret
  }
}
