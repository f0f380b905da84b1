/** What a credential says of itself. Nothing in it was verified. */
export interface Inspection {
  /** The folder's name, as under `trustlatch/formats/`. */
  format: string
  subject?: string | undefined
  issuer?: string | undefined
  /** Unix seconds. */
  expiresAt?: number | undefined
  /** The decoded contents, as JSON data: headers, claims, links, disclosures. */
  details: Record<string, unknown>
}

/** Decodes a credential as a person would paste it. Gives `undefined` if it is of another format; never throws. */
export type Inspector = (text: string) => Inspection | undefined | Promise<Inspection | undefined>
