import { createVerifier, type Verifier } from '@trustlatch/core'
import { defineFormat, refuse } from '@trustlatch/core/extend'
import type { Context } from '../io/context.js'
import { errorCode, Failure } from '../io/failure.js'
import type { StoreFlags } from './flags.js'

/** A command does not know the API's issuers. Since this format names none, `freeze` accepts any. */
const ANY_ISSUER = defineFormat({
  name: 'operator',
  needsNoOrigin: true,
  open: () => ({
    read() {
      throw refuse('credential_invalid', 'The command line verifies no request.')
    },
  }),
})

/** Runs `work` with a verifier on the API's store, which is good only for an operator's calls. */
export async function withVerifier(
  { host, out }: Context,
  { redis = host.env.TRUSTLATCH_REDIS_URL, prefix }: StoreFlags,
  work: (verifier: Verifier) => Promise<void>,
): Promise<void> {
  if (!redis)
    throw new Failure('usage', "Name the API's Redis with --redis URL, or in $TRUSTLATCH_REDIS_URL.")
  const logger = {
    info() {},
    warn: (_fields: object, message: string) => out.warn(message),
    error: ({ error }: { error?: string }, message: string) =>
      out.warn(error ? `${message}: ${error}` : message),
  }
  const { openRedis } = await import('../io/redis.js')
  const { store, address, close } = await openRedis(redis, {
    logger,
    ...(prefix !== undefined && { prefix }),
  })
  try {
    await work(createVerifier({ issuers: [], formats: [ANY_ISSUER], store, logger }))
  } catch (error) {
    if (errorCode(error) !== 'store_unavailable') throw error
    const advice = 'A change may or may not have been made, and is safe to make again.'
    throw new Failure('store_unavailable', `The store at ${address} is unavailable. ${advice}`)
  } finally {
    close()
  }
}
