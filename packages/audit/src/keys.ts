import type { PublicKey } from '@trustlatch/core/extend'
import { readConfiguredKeys } from '@trustlatch/core/internal'

/** Reads the option `publicJwk`: a JWK, a JWK Set or PEM. */
export async function readPublicKeys(input: unknown, what = 'publicJwk'): Promise<PublicKey[]> {
  const keys = readConfiguredKeys(input, what)
  return Array.isArray(keys) ? keys : keys()
}

/** Why a piece of evidence does not hold. */
export interface Problem<Code extends string = string> {
  code: Code
  message: string
}
