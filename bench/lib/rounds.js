import { quantile } from './load.js'

/**
 * Has two sides take turns, so that both meet the same noise. Each has a `round()` that gives its `cpu` per request.
 * The ratio is the median of the rounds' ratios, and `results` has each side's rounds.
 */
export async function compareInTurn(ours, theirs, rounds) {
  const sides = [ours, theirs]
  const results = [[], []]
  for (let round = 0; round < rounds; round++) {
    for (const side of round % 2 ? [0, 1] : [1, 0]) results[side].push(await sides[side].round())
  }
  const ratios = results[0].map(({ cpu }, round) => cpu / results[1][round].cpu)
  return {
    results,
    ratio: quantile(ratios, 0.5),
    spread: [0.25, 0.75].map((share) => quantile(ratios, share).toFixed(2)).join('–'),
    cpu: medians(results, 'cpu'),
  }
}

/** The median of a field for each side, as `ours / theirs`. */
export function medians(results, field) {
  const valuesOf = (rounds) => rounds.map((result) => result[field])
  return results.map((rounds) => Math.round(quantile(valuesOf(rounds), 0.5))).join(' / ')
}
