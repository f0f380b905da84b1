const PSS_PADDING = 6

const ecdsa = (namedCurve: string, bits: number) =>
  ({
    web: { name: 'ECDSA', namedCurve, hash: `SHA-${bits}` },
    node: [`sha${bits}`, { dsaEncoding: 'ieee-p1363' }],
  }) as const

const pkcs1 = (bits: number) =>
  ({ web: { name: 'RSASSA-PKCS1-v1_5', hash: `SHA-${bits}` }, node: [`sha${bits}`, {}] }) as const

const pss = (bits: number) =>
  ({
    web: { name: 'RSA-PSS', hash: `SHA-${bits}`, saltLength: bits / 8 },
    node: [`sha${bits}`, { padding: PSS_PADDING, saltLength: bits / 8 }],
  }) as const

/**
 * By JOSE name: the name in RFC 9421's registry, WebCrypto's parameters for both import and use, and the hash and
 * options of `node:crypto`.
 */
export const ALGORITHMS = {
  ES256: { http: 'ecdsa-p256-sha256', ...ecdsa('P-256', 256) },
  EdDSA: { http: 'ed25519', web: { name: 'Ed25519' }, node: [null, {}] },
  ES384: { http: 'ecdsa-p384-sha384', ...ecdsa('P-384', 384) },
  ES512: { http: undefined, ...ecdsa('P-521', 512) },
  RS256: { http: 'rsa-v1_5-sha256', ...pkcs1(256) },
  RS384: { http: undefined, ...pkcs1(384) },
  RS512: { http: undefined, ...pkcs1(512) },
  PS256: { http: undefined, ...pss(256) },
  PS384: { http: undefined, ...pss(384) },
  PS512: { http: 'rsa-pss-sha512', ...pss(512) },
} as const

/** The JOSE name of a signature algorithm that the core supports. */
export type Algorithm = keyof typeof ALGORITHMS

export const ALL_ALGORITHMS = Object.keys(ALGORITHMS) as readonly Algorithm[]

/** Reads a JOSE `alg`, of which `Ed25519` is the newer spelling of `EdDSA` (RFC 9864). */
export function toAlgorithm(name: unknown): Algorithm | undefined {
  if (name === 'Ed25519') return 'EdDSA'
  return typeof name === 'string' && Object.hasOwn(ALGORITHMS, name) ? (name as Algorithm) : undefined
}
