// The schemas of what callers send.
import { createPublicKey } from 'node:crypto'
import type { Jwk } from '@trustlatch/core'
import { PublicKey } from '@trustlatch/core/extend'
import { isPrivateName } from '@trustlatch/core/internal'
import { z } from 'zod'
import { ID_PATTERN } from '../lib/secrets.js'

/** The CAIP-10 accounts that can be proved. */
const ACCOUNT_PATTERN =
  /^(eip155:[1-9]\d{0,18}:0x[\da-fA-F]{40}|solana:[1-9A-HJ-NP-Za-km-z]{32}:[1-9A-HJ-NP-Za-km-z]{32,44})$/

/** One line that cannot steer a terminal or reorder the text around it. */
export const text = (max: number) =>
  z
    .string()
    .trim()
    .min(1, 'must not be empty')
    .max(max, `must have at most ${max} characters`)
    .refine((value) => !/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/u.test(value), {
      error: 'must be one line with no control character',
    })

const distinct = (item: z.ZodString, max: number) =>
  z
    .array(item)
    .max(max, `must have at most ${max} entries`)
    .overwrite((items) => [...new Set(items)])

export const id = z.string().regex(ID_PATTERN, 'must be an id')
export const level = z.enum(['L0', 'L1', 'L2', 'L3', 'L4'])
export const agentStatus = z.enum(['active', 'suspended', 'revoked'])
export const reportStatus = z.enum(['open', 'upheld', 'dismissed'])
export const applicationState = z.enum(['pending', 'accepted', 'rejected'])
export const search = text(100).optional()
export const account = z.string().regex(ACCOUNT_PATTERN, 'must be a CAIP-10 account under eip155 or solana')

// RFC 6749 section 3.3, at a size that keeps a token well within a header. A comma separates scopes in the console.
export const scopes = distinct(
  z.string().regex(/^[!#-+\--[\]-~]{1,80}$/, 'must be 1 to 80 ASCII characters with no space or comma'),
  50,
)

export const capability = z
  .string()
  .regex(/^[a-z\d][a-z\d._:-]{0,63}$/, 'must be a lower-case name, such as invoicing')

/** A public name, as DNS spells it. */
export const domain = z
  .string()
  .trim()
  .toLowerCase()
  .max(240, 'must have at most 240 characters')
  .regex(
    /^([a-zA-Z\d]([a-zA-Z\d-]{0,61}[a-zA-Z\d])?\.)+[a-zA-Z][a-zA-Z\d-]{1,62}$/,
    'must be a domain such as example.com',
  )
  .refine((name) => !isPrivateName(name), {
    error: 'must be a public domain',
  })

function readKey(input: unknown): Jwk | undefined {
  const jwk = PublicKey.from(input)?.jwk
  try {
    // The import refuses a point that is not on its curve.
    return jwk && jwk.kty !== 'RSA' && createPublicKey({ key: { ...jwk }, format: 'jwk' }) ? jwk : undefined
  } catch {
    return undefined
  }
}

const KEY_RULE = 'must be the public half of a P-256 or Ed25519 key, with no "d"'

export const publicJwk = z
  .looseObject({ kty: z.string(KEY_RULE), crv: z.string(KEY_RULE), x: z.string(KEY_RULE) }, KEY_RULE)
  .refine(readKey, { error: KEY_RULE })
  .transform((input) => readKey(input) as Jwk)

export const profile = z.strictObject({
  name: text(100),
  scopes: scopes.optional(),
  capabilities: distinct(capability, 20).optional(),
  listed: z.boolean().optional().describe('Whether the agent is in the public directory.'),
  dailyCap: z
    .string()
    .regex(/^\d{1,9}(\.\d{1,6})?$/, 'must be a decimal string such as "19.99"')
    .nullable()
    .optional()
    .describe("In the levels' currency. It applies where it is below the level's cap."),
  maxDepth: z.int().min(0).max(4).optional().describe('How many delegations may follow its token.'),
})

export const ownerTerms = z.strictObject({
  name: text(100),
  contact: text(200).nullable().optional().describe('How the admin reaches it. It is not public.'),
  scopes: scopes.optional().describe('What it may grant to its agents.'),
  maxAgents: z.int().min(0).max(1_000_000).optional(),
  vouched: z.boolean().optional(),
})

export const application = z.strictObject({
  name: text(100).describe('Of the organisation. It names both the owner and its first agent.'),
  contact: text(200).describe('How the admin reaches the applicant, such as an e-mail address.'),
  publicJwk,
})

export const reasoned = z.strictObject({ reason: text(500).optional().describe('For the trail.') })

export const paging = z.strictObject({
  cursor: id.optional().describe("A page's `next`, for older items."),
  before: id.optional().describe("A page's `previous`, for newer items."),
  limit: z.coerce.number().int().min(1).max(100).default(50),
})
