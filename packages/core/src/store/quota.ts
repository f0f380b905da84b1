/** One root agent may hold this part of a table, so that it cannot fill it for the rest. */
export const ROOT_SHARE = 1 / 5

export function overQuota(): Error {
  return Object.assign(new Error('this root agent holds its whole share of the memory store'), {
    code: 'rate_limited',
  })
}

export function storeFull(option: string): Error {
  return new Error(`the memory store is full. Raise its ${option}, or use redisStore`)
}
