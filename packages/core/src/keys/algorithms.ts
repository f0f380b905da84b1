const PSS_PADDING = 6

/**
 * By JOSE name: the name in RFC 9421's registry, WebCrypto's parameters for both import and use, and the hash and
 * options of `node:crypto`.
 */
export const ALGORITHMS = {
  ES256: {
    http: 'ecdsa-p256-sha256',
    web: { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' },
    node: ['sha256', { dsaEncoding: 'ieee-p1363' }],
  },
  EdDSA: { http: 'ed25519', web: { name: 'Ed25519' }, node: [null, {}] },
  PS512: {
    http: 'rsa-pss-sha512',
    web: { name: 'RSA-PSS', hash: 'SHA-512', saltLength: 64 },
    node: ['sha512', { padding: PSS_PADDING, saltLength: 64 }],
  },
  RS256: {
    http: 'rsa-v1_5-sha256',
    web: { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' },
    node: ['sha256', {}],
  },
  PS256: {
    http: undefined,
    web: { name: 'RSA-PSS', hash: 'SHA-256', saltLength: 32 },
    node: ['sha256', { padding: PSS_PADDING, saltLength: 32 }],
  },
} as const

export type Algorithm = keyof typeof ALGORITHMS

/** Reads a JOSE `alg`, of which `Ed25519` is the newer spelling of `EdDSA` (RFC 9864). */
export function toAlgorithm(name: unknown): Algorithm | undefined {
  if (name === 'Ed25519') return 'EdDSA'
  return typeof name === 'string' && Object.hasOwn(ALGORITHMS, name) ? (name as Algorithm) : undefined
}
