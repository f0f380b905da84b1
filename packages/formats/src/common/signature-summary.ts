import type { MessageSignature } from '@trustlatch/core/internal'

const isPlain = (value: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof value)

/** An RFC 9421 signature as JSON data, without its bytes. */
export function summariseSignature({ components, parameters }: MessageSignature): Record<string, unknown> {
  return {
    components: components.map((component) =>
      typeof component === 'string'
        ? component
        : [component[0], ...Array.from(component[1], ([name, value]) => `${name}=${value}`)].join(';'),
    ),
    parameters: Object.fromEntries(Object.entries(parameters).filter(([, value]) => isPlain(value))),
  }
}
