import { isObject } from '@trustlatch/core/internal'
import { type Claims, decodeDisclosures, type SdJwt } from './sd-jwt.js'

/** Member names and array indexes, from the top. `null` stands for every item of an array. */
export type ClaimPath = readonly (string | number | null)[]

export function isClaimPath(path: unknown): path is ClaimPath {
  const isStep = (step: unknown): boolean =>
    typeof step === 'string' || step === null || (Number.isSafeInteger(step) && (step as number) >= 0)
  return Array.isArray(path) && path.length > 0 && path.every(isStep)
}

export interface FoundClaim {
  path: (string | number)[]
  value: unknown
}

/** The claims that `path` leads to (OpenID4VP section 7.1). */
export function findClaims(claims: Claims, path: ClaimPath): FoundClaim[] {
  let found: FoundClaim[] = [{ path: [], value: claims }]
  for (const step of path) {
    found = found.flatMap(({ path: above, value }) => {
      if (typeof step === 'string') {
        return isObject(value) && Object.hasOwn(value, step)
          ? [{ path: [...above, step], value: value[step] }]
          : []
      }
      if (!Array.isArray(value)) return []
      const indexes = step === null ? [...value.keys()] : step < value.length ? [step] : []
      return indexes.map((index) => ({ path: [...above, index], value: value[index] }))
    })
  }
  return found
}

/**
 * The SD-JWT with only the disclosures that `paths` need: those on the way to each claim, and those inside it.
 * Its claims must have been revealed before, which bounds the depth and shows that the digests are well formed.
 */
export async function selectDisclosures(sdJwt: SdJwt, paths: readonly FoundClaim['path'][]): Promise<string> {
  const disclosures = await decodeDisclosures(sdJwt)
  const chosen = new Set<unknown>()

  // An index counts the items that are revealed, so a decoy has none.
  function childrenOf(node: unknown): { key: unknown; value: unknown; digest?: string }[] {
    const hidden = (digest: string) => {
      const disclosure = disclosures.get(digest)
      return disclosure ? [{ key: disclosure.key, value: disclosure.value, digest }] : []
    }
    if (Array.isArray(node)) {
      return node
        .flatMap((value) =>
          isObject(value) && '...' in value ? hidden(value['...'] as string) : [{ value }],
        )
        .map((child, key) => ({ ...child, key }))
    }
    if (!isObject(node)) return []
    const { _sd: digests = [], ...clear } = node
    const members = Object.entries(clear).map(([key, value]) => ({ key, value }))
    return [...members, ...(digests as string[]).flatMap(hidden)]
  }

  function visit(node: unknown, [step, ...rest]: FoundClaim['path']): void {
    for (const { key, value, digest } of childrenOf(node)) {
      if (step !== undefined && key !== step) continue
      chosen.add(digest)
      visit(value, rest)
    }
  }

  for (const path of paths) visit(sdJwt.jws.payload, path)
  const kept = [...disclosures].filter(([digest]) => chosen.has(digest))
  return [sdJwt.jwt, ...kept.map(([, disclosure]) => disclosure.encode()), ''].join('~')
}
