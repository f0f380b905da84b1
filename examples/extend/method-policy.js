// A policy with one rule for reading and another for writing, written with public names only.
import { definePolicy } from 'trustlatch/extend'

const READING = ['GET', 'HEAD']

/** Reading any of `publicPaths` needs no credential. */
export function byMethod({ read, write, publicPaths = [] }) {
  return definePolicy({
    rules: [read, write],
    match({ router }) {
      if (!READING.includes(router.method)) return [[write]]
      // Only the exact spelling is public, so that any other spelling gets the stricter answer.
      return publicPaths.includes(router.path) ? 'public' : [[read]]
    },
  })
}
