import { createHash, randomUUID } from 'node:crypto'
import { apiKeys } from 'trustlatch/formats/api-keys'

export const dependencies = []
export const isBearer = true

export function create() {
  const key = randomUUID()
  const hash = createHash('sha256').update(key).digest('hex')
  return {
    format: (options) => apiKeys({ keys: [{ hash, id: 'nightly-export', trustLevel: 'L2' }], ...options }),
    agent: { id: 'nightly-export', issuer: 'api-keys', trustLevel: 'L2', proof: 'bearer' },
    present: () => ({ headers: { 'x-api-key': key } }),
  }
}
