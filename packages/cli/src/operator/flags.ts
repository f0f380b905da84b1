import type { FreezeTarget, PageOptions } from '@trustlatch/core'
import type { Command } from 'commander'
import { parseCount } from '../input/values.js'
import type { Context } from '../io/context.js'
import { Failure } from '../io/failure.js'

export interface StoreFlags {
  redis?: string
  prefix?: string
}

export interface TargetFlags extends StoreFlags {
  issuer: string
  person?: string
}

export type ListFlags = StoreFlags & PageOptions

export const storeFlags = (command: Command): Command =>
  command
    .option('--redis <url>', "the API's Redis, or any node of its cluster (default: $TRUSTLATCH_REDIS_URL)")
    .option('--prefix <text>', "the prefix of the API's keys (default: trustlatch:)")

export const targetFlags = (command: Command): Command =>
  storeFlags(command)
    .requiredOption('--issuer <url>', "the agent's issuer, exactly as the API names it")
    .option('--person <id>', 'alone, all agents of this person; with an agent, only that pair')

export const listFlags = (command: Command): Command =>
  storeFlags(command)
    .option('--limit <n>', 'the most entries to show (default: 1000)', parseCount)
    .option('--after <cursor>', 'go on after the entry with this cursor')

export const byFlag = (command: Command): Command =>
  command.option('--by <name>', 'who is recorded as having done it (default: your user name)')

export const operatorName = ({ host }: Context, by: string | undefined): string =>
  by || host.env.USER || host.env.USERNAME || 'the command line'

export function toTarget({ issuer, person }: TargetFlags, id: string | undefined): FreezeTarget {
  if (id === undefined && person === undefined)
    throw new Failure('usage', "Give an agent's id, --person, or both.")
  return { issuer, ...(id !== undefined && { id }), ...(person !== undefined && { person }) }
}

export function describeTarget({ id, person }: Pick<FreezeTarget, 'id' | 'person'>): string {
  return person === undefined ? (id as string) : `${id ?? 'every agent'} for ${person}`
}

/** Says how to go on, if a list may be longer than what was shown. */
export function hintAtNextPage(
  { out }: Context,
  { limit = 1000 }: ListFlags,
  shown: readonly { cursor: string }[],
): void {
  if (shown.length >= limit) out.remark(`There may be more. Go on with --after ${shown.at(-1)?.cursor}`)
}
