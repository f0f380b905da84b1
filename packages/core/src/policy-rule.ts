import { assertOption, pickOptions, SetupError } from './lib/setup.js'
import { assertRule, RULE_FIELDS, type Rule } from './rule.js'

/** A checked copy of a rule that a user gave to a policy. `place` names it in an error. */
export function readPolicyRule(place: string, rule: Rule<never>): Rule<never> {
  try {
    assertRule(rule)
    // A guard that observes refuses nobody, so this would promise what is not kept.
    assertOption(
      rule.mode !== 'enforce',
      "mode can only be 'observe' here. Let the guard enforce, and mark the rules that should only observe",
    )
    return pickOptions(rule, RULE_FIELDS)
  } catch (error) {
    if (!(error instanceof SetupError)) throw error
    throw new SetupError(`${place}: ${error.message.replace('trustlatch: ', '')}`)
  }
}
