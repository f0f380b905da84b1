import { createHash, generateKeyPairSync, sign } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { blake3 } from '@noble/hashes/blake3.js'
import { base58 } from '@scure/base'
import { checkEvidence, isAuditLog } from '@trustlatch/audit/internal'
import { canonicalJson } from '@trustlatch/core/internal'
import fc from 'fast-check'
import { createInclusionProof, verifyInclusionProof } from 'trustlatch/audit'
import { describe, expect, it } from 'vitest'
import { describeVectors, readVectors } from '../../../test/support/needs.js'
import { forge } from '../../../test/support/world.js'
import { linesOf, numbered, publicJwk, saveLines, tempFile, textLines, writeLog } from './support.js'

const check = (evidence, options) =>
  checkEvidence(Buffer.from(typeof evidence === 'string' ? evidence : JSON.stringify(evidence)), options)
const codeOf = async (evidence, options) => (await check(evidence, options)).problem?.code

describeVectors("other systems' vectors", () => {
  it.each([
    ['agentid/receipts.json', 'receipt', (file) => file.jwks],
    ['agentid/credibility-packet.json', 'body', (file) => file.jwks],
    ['moltrust/credential-jcs.json', 'credential', (file) => file.issuerPublicKeyHex],
    ['moltrust/credential-jws.json', 'credential', (file) => file.issuerKey],
    ['moltrust/credential-sorted-keys.json', 'body', (file) => file.issuerPublicKeyMultibase],
  ])('%s', async (path, member, keyOf) => {
    const file = readVectors(path)
    for (const each of file.cases) {
      const { valid, problem } = await check(each[member], {
        key: keyOf(file),
        now: () => Date.parse(each.now),
      })
      expect({ valid, reason: problem?.code }, each.name).toEqual(each.expected)
    }
  })

  it.each([
    ['idprova/receipts.json', 'log', (file) => file.agentPublicKeyHex],
    ['agentic-identity/receipts.json', 'chain', (file) => file.cases[0].chain[0].actor_key],
  ])('%s', async (path, member, keyOf) => {
    const file = readVectors(path)
    for (const each of file.cases) {
      expect((await check(each[member], { key: keyOf(file) })).valid, each.name).toBe(
        each.expected === 'accept',
      )
    }
  })

  it("AgentID's /proof document, by the given key alone, and its Merkle proof", async () => {
    const { proofDocument, jwks: key, merkle } = readVectors('agentid/receipts.json')
    expect((await check(proofDocument, { key })).facts.action).toBe('payment')
    expect((await check({ ...proofDocument, timestamp: '2026-06-10T10:00:01+00:00' }, { key })).valid).toBe(
      true,
    )
    expect(await codeOf(proofDocument, { key: proofDocument.signing_key.public_key })).toBe('bad_signature')
    const { receipts, originalProofForLastLeaf: proof, root } = merkle
    expect((await check({ receipt: receipts[2], proof }, { root })).valid).toBe(true)
    expect(await codeOf({ receipt: receipts[1], proof }, { root })).toBe('root_mismatch')
  })

  it('moltrust/ipr-merkle.json', async () => {
    const { records, cases } = readVectors('moltrust/ipr-merkle.json')
    for (const { proof, foldsToRoot } of cases) {
      const { root } = proof
      expect((await check(proof, { root })).valid).toBe(foldsToRoot)
      expect((await check({ record: records[proof.index], proof }, { root })).valid).toBe(foldsToRoot)
      expect(await codeOf({ record: records[3], proof }, { root })).toBe('leaf_mismatch')
    }
  })
})

// Evidence of each kind, built from its description under a key of our own.
const pair = generateKeyPairSync('ed25519')
const key = pair.publicKey.export({ format: 'jwk' })
const raw = Buffer.from(key.x, 'base64url')
const signed = (data, encoding = 'hex') => sign(null, Buffer.from(data), pair.privateKey).toString(encoding)
const sha = (data, encoding = 'hex') => createHash('sha256').update(data).digest(encoding)
const short = (data) => base58.encode(Buffer.from(sha(data), 'hex').subarray(0, 16))
const TIME = '2026-06-10T10:00:00.000Z'
const now = () => Date.parse(TIME) + 60_000

function agentIdReceipt() {
  const hash = {
    receipt_id: 'r1',
    action: 'TARGET',
    agent_id: 'agent_1',
    timestamp: TIME,
    data_hash: sha(''),
  }
  const digest = sha(`${sha(canonicalJson(hash))}${sha('no-blockchain-receipt')}r1${TIME}`)
  return {
    hash,
    blockchain: null,
    compound_digest: digest,
    compound_digest_ed25519_signature: signed(digest),
  }
}

function agentIdPacket() {
  const packet = {
    type: 'credibility-packet',
    identity: { agent_id: 'TARGET', name: 'Café' },
    generated_at: TIME,
  }
  return { ...packet, ed25519_signature: signed(JSON.stringify(packet)) }
}

function idprovaLog() {
  let previousHash = 'genesis'
  return [0, 1, 2].map((sequenceNumber) => {
    const action = { type: 'TARGET', inputHash: 'blake3:00', status: 'success' }
    const chain = { previousHash, sequenceNumber }
    const receipt = {
      id: 'r',
      timestamp: '2026-06-10T10:00:00Z',
      agent: 'did:aid:a.example:b',
      dat: 'd',
      action,
      chain,
    }
    previousHash = `blake3:${Buffer.from(blake3(Buffer.from(JSON.stringify(receipt)))).toString('hex')}`
    return { ...receipt, signature: signed(JSON.stringify(receipt)) }
  })
}

function agenticReceipts(actor = `aid_${short(raw)}`) {
  let id = null
  return [1, 2, 3].map((timestamp) => {
    const action = { description: 'TARGET', data: { a: 1, b: 2 }, references: [] }
    const actorKey = raw.toString('base64')
    const digest = sha([actor, actorKey, 'decision', JSON.stringify(action), timestamp, '', id].join(':'))
    const signature = signed(`witness:${actor}:${digest}:5`, 'base64')
    const witnesses = [{ witness: actor, witness_key: actorKey, witnessed_at: 5, signature }]
    const receipt = {
      actor,
      actor_key: actorKey,
      action_type: 'Decision',
      action,
      timestamp,
      previous_receipt: id,
    }
    id = `arec_${short(digest)}`
    return { ...receipt, id, receipt_hash: digest, signature: signed(digest, 'base64'), witnesses }
  })
}

const issuer = 'did:web:issuer.example'
const unsecured = {
  credentialSubject: { id: 'TARGET' },
  issuer,
  validFrom: TIME,
  validUntil: '2026-06-11T10:00:00Z',
}
const options = {
  type: 'Ed25519Signature2020',
  verificationMethod: `${issuer}#key-1`,
  proofPurpose: 'assertionMethod',
}
const secured = (proof) => ({ ...unsecured, proof: { ...options, ...proof } })
const multibase = (data) => `z${base58.encode(Buffer.from(signed(data), 'hex'))}`
const integrity = { ...options, type: 'DataIntegrityProof', cryptosuite: 'eddsa-jcs-2022' }
const jcs = { canonicalizationAlgorithm: 'JCS', proofValue: '' }
const iat = Date.parse(TIME) / 1000
const claims = { sub: 'TARGET', iss: issuer, iat, exp: iat + 86_400, vc: unsecured.credentialSubject }

const sibling = sha('sibling')
const record = { output_hash: 'TARGET', agent_did: 'did:moltrust:1', produced_at: TIME, confidence: 1 }
const leaf = sha('TARGET|did:moltrust:1|2026-06-10T10:00:00.000+00:00|1.0')
const root = sha(Buffer.from(leaf + sibling, 'hex'))

const OWN = {
  'agentid-receipt': agentIdReceipt(),
  'agentid-packet': agentIdPacket(),
  'idprova-log': idprovaLog(),
  'agentic-identity-receipts': agenticReceipts(),
  'moltrust-credential sorted-keys': secured({
    proofValue: signed(canonicalJson(unsecured).replace(/"[:,]|\},/g, '$& ')),
  }),
  'moltrust-credential jcs': secured({ ...jcs, proofValue: signed(canonicalJson(secured(jcs))) }),
  'moltrust-credential jcs-without-proof': secured({ proofValue: multibase(canonicalJson(unsecured)) }),
  'moltrust-credential eddsa-jcs-2022': secured({
    ...integrity,
    proofValue: multibase(Buffer.from(sha(canonicalJson(integrity)) + sha(canonicalJson(unsecured)), 'hex')),
  }),
  'moltrust-credential jws': secured({
    type: 'JsonWebSignature2020',
    jws: await forge(pair.privateKey.export({ format: 'jwk' }), {}, claims),
  }),
  'moltrust-merkle-proof': {
    record,
    proof: { leaf, siblings: [{ hash: sibling, position: 'right' }], root },
  },
}

describe.each(Object.entries(OWN))('%s', (name, evidence) => {
  const [kind, form] = name.split(' ')
  const trust = { key, root, now }

  it('is recognised, however the file was saved', async () => {
    const text = `\ufeff${JSON.stringify(evidence, null, 2).replaceAll('\n', '\r\n')}\r\n`
    for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le')]) {
      const result = await checkEvidence(bytes, trust)
      expect([result.kind, result.problem, result.valid, result.facts.proof]).toEqual([
        kind,
        undefined,
        true,
        form,
      ])
    }
  })

  it('fails after an edit, under other trust, and with none', async () => {
    expect((await check(JSON.stringify(evidence).replace('TARGET', 'EDITED'), trust)).valid).toBe(false)
    const other = generateKeyPairSync('ed25519').publicKey.export({ format: 'jwk' })
    expect((await check(evidence, { key: other, root: sibling, now })).valid).toBe(false)
    await expect(check(evidence, { now })).rejects.toThrow(/public key|root that you trust/)
  })

  it('gives a verdict whatever any member is replaced with', async () => {
    const paths = (value, path = []) =>
      Object.entries(typeof value === 'object' ? (value ?? {}) : {}).flatMap(([member, inner]) => [
        [...path, member],
        ...paths(inner, [...path, member]),
      ])
    const junk = fc.oneof(
      fc.constantFrom(undefined, null, [], {}, { toString: 1 }, 'HUGE'),
      fc.jsonValue({ maxDepth: 2 }),
    )
    const property = fc.asyncProperty(fc.constantFrom(...paths(evidence)), junk, async (path, value) => {
      const copy = structuredClone(evidence)
      path.slice(0, -1).reduce((holder, member) => holder[member], copy)[path.at(-1)] = value
      const { valid, problem } = await check(JSON.stringify(copy).replace('"HUGE"', '1e999'), trust)
      expect(valid).toBe(problem === undefined)
    })
    await fc.assert(property, { numRuns: 60 })
  })
})

it("checks the eddsa-jcs-2022 example of W3C's Data Integrity EdDSA Cryptosuites v1.0", async () => {
  const id = 'z6MkrJVnaZkeFzdQyMZu1cgjg7k1pZZ6pvBQ7XJPt4swbTQ2'
  const context = ['https://www.w3.org/ns/credentials/v2', 'https://www.w3.org/ns/credentials/examples/v2']
  const credential = {
    '@context': context,
    id: 'urn:uuid:58172aac-d8ba-11ed-83dd-0b3aef56cc33',
    type: ['VerifiableCredential', 'AlumniCredential'],
    name: 'Alumni Credential',
    description: 'A minimum viable example of an Alumni Credential.',
    issuer: 'https://vc.example/issuers/5678',
    validFrom: '2023-01-01T00:00:00Z',
    credentialSubject: { id: 'did:example:abcdefgh', alumniOf: 'The School of Examples' },
    proof: {
      ...integrity,
      '@context': context,
      created: '2023-02-24T23:36:38Z',
      verificationMethod: `did:key:${id}#${id}`,
      proofValue: 'z2HnFSSPPBzR36zdDgK8PbEHeXbR56YF24jwMpt3R1eHXQzJDMWS93FCzpvJpwTWd3GAVFuUfjoJdcnTMuVor51aX',
    },
  }
  expect((await check(credential, { key: `did:key:${id}` })).valid).toBe(true)
})

it('reads a key in each spelling, and from a file', async () => {
  const pem = pair.publicKey.export({ format: 'pem', type: 'spki' })
  const texts = [
    pem,
    JSON.stringify({ keys: [key] }),
    key.x,
    raw.toString('hex'),
    raw.toString('base64'),
    `z${base58.encode(raw)}`,
  ]
  for (const text of texts) {
    expect((await check(OWN['agentid-packet'], { key: Buffer.from(`\ufeff${text}\r\n`) })).valid, text).toBe(
      true,
    )
  }
  await expect(check({}, { key: 'nonsense' })).rejects.toThrow('no usable key')
  const der = pair.publicKey.export({ format: 'der', type: 'spki' })
  await expect(check({}, { key: Buffer.concat([der, Buffer.of(0xff)]) })).rejects.toThrow(TypeError)
})

it('gives a verdict for an endless signature', async () => {
  expect(await codeOf({ ...agentIdPacket(), ed25519_signature: 'a'.repeat(2e7) }, { key })).toBe(
    'bad_signature',
  )
}, 60_000)

it('reads chains as lines and in wrappers, and finds a missing link', async () => {
  const lines = agenticReceipts().map((receipt) => JSON.stringify({ version: 1, receipt }))
  expect((await check(lines.join('\r\n\r\n'), { key })).facts.receipts).toBe('3')
  expect((await check({ entries: idprovaLog() }, { key })).facts.receipts).toBe('3')
  for (const chain of [idprovaLog(), agenticReceipts()]) {
    expect(await codeOf(chain.toSpliced(1, 1), { key })).toBe('broken_chain')
  }
})

it('refuses what would ride along unsigned or unchecked', async () => {
  const [receipt] = agenticReceipts()
  const credential = OWN['moltrust-credential jws']
  const cases = [
    ['malformed', [{ ...idprovaLog()[0], approved: true }]],
    ['malformed', agenticReceipts('aid_someoneElse')],
    ['bad_signature', { ...receipt, witnesses: [{ ...receipt.witnesses[0], witnessed_at: 6 }] }],
    ['subject_mismatch', { ...credential, validUntil: '2030-01-01T00:00:00Z' }],
    ['unsupported_proof', { ...credential, proof: [credential.proof, { type: 'DilithiumSignature2026' }] }],
    ['malformed', JSON.stringify(agentIdPacket()).replace('{', '{"identity":{"agent_id":"decoy"},')],
    ['malformed', [agentIdReceipt(), {}]],
    ['malformed', '[]'],
    ['unknown_kind', { hello: 1 }],
  ]
  for (const [code, evidence] of cases) expect(await codeOf(evidence, { key, now })).toBe(code)
  expect(await codeOf(credential, { key, now: () => now() + 86_400_000 })).toBe('expired')
  expect(await codeOf(credential, { key, now: () => now() - 86_400_000 })).toBe('not_yet_valid')
})

it('says when a proved entry was found unsealed by a later writer', async () => {
  const { file } = await writeLog(numbered(2), { checkpointEvery: 2 })
  saveLines(file, textLines(file).slice(0, -1))
  await writeLog(numbered(3), { file, checkpointEvery: 3 })
  const marks = []
  for (const { seq } of linesOf(file, 'decision')) {
    const proof = await createInclusionProof({ file, seq })
    const { valid, adopted } = await verifyInclusionProof({ proof, publicJwk })
    marks.push([valid, adopted, (await check(proof, { key: publicJwk })).notes.length])
    if (!adopted) continue
    const { adopted: _, ...checkpoint } = proof.checkpoint
    expect(await codeOf({ ...proof, checkpoint }, { key: publicJwk })).toBe('bad_signature')
  }
  const own = [true, undefined, 0]
  expect(marks).toEqual([own, [true, true, 1], own, own, own])
})

it('tells our log from our inclusion proof and from other evidence', async () => {
  const { file } = await writeLog(numbered(3))
  const proof = await createInclusionProof({ file, seq: 2 })
  expect(await isAuditLog(file)).toBe(true)
  expect(await check(proof, { key: publicJwk })).toMatchObject({
    kind: 'trustlatch-inclusion-proof',
    valid: true,
  })
  const other = tempFile()
  for (const evidence of [proof, ...Object.values(OWN)]) {
    writeFileSync(other, JSON.stringify(evidence))
    expect(await isAuditLog(other)).toBe(false)
  }
})
