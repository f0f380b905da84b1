/** Random choices that depend on nothing but `seed`. The generator is SplitMix32. */
export function createRandom(seed) {
  let state = Math.imul(seed, 0x2c1b3c6d)

  function fraction() {
    state = (state + 0x9e3779b9) | 0
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad)
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97)
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32
  }

  /** A whole number from `low` to `high`, both included. */
  const between = (low, high) => low + Math.floor(fraction() * (high - low + 1))

  return {
    between,
    chance: (probability) => fraction() < probability,
    pick: (choices) => choices[between(0, choices.length - 1)],
    list: (low, high, make) => Array.from({ length: between(low, high) }, (_, position) => make(position)),
  }
}
