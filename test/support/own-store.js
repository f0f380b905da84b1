/**
 * A store as its user might write it, with only the four required methods. The interface leaves open what a zero does,
 * and when a counter's life starts.
 */
export function ownStore(now, { zeroAlwaysFits = false, renews = false } = {}) {
  const [claims, counters, values] = [new Map(), new Map(), new Map()]
  const live = (map, name) => (now() < map.get(name)?.until ? map.get(name) : undefined)
  return {
    claim(group, key, owner, ttlMs) {
      const name = `${group} ${key}`
      if (!live(claims, name)) claims.set(name, { owner, until: now() + ttlMs })
      return claims.get(name).owner === owner
    },
    add(group, items) {
      const next = ({ key, by }) => Math.max(0, (live(counters, `${group} ${key}`)?.count ?? 0) + by)
      const failed = items.findIndex((item) => item.by >= (zeroAlwaysFits ? 1 : 0) && next(item) > item.max)
      for (const item of failed < 0 ? items : []) {
        const name = `${group} ${item.key}`
        const until = (!renews && live(counters, name)?.until) || now() + item.ttlMs
        counters.set(name, { count: next(item), until })
      }
      return failed
    },
    get: (group, keys) => keys.map((key) => live(values, `${group} ${key}`)?.value),
    set(group, key, value, ttlMs = Number.POSITIVE_INFINITY) {
      values.set(`${group} ${key}`, { value, until: now() + ttlMs })
    },
  }
}
