import type { Content } from '@trustlatch/ui/internal'
import type { Context } from 'hono'
import { type Caller, type Input, invoke, limitVisitor, type Route } from '../../http/route.js'
import type { Session } from './session.js'

export interface View {
  title: string
  /** The entry of the navigation that it belongs to. */
  section?: string | undefined
  content: Content
  /** Default 200. */
  status?: number | undefined
}

/** One request for a page. */
export interface Visit extends Caller {
  c: Context
  /** The fields of the query, or of the posted form. One that was left empty is missing. */
  fields: Record<string, string | undefined>
  session: Session | undefined
}

export interface SignedInVisit extends Visit {
  session: Session
}

/** A string is a path to redirect to. */
export type Outcome = View | Response | string

export type ConsolePage = { method: 'GET' | 'POST'; path: string; summary: string } & (
  | { open: true; handle(visit: Visit): Promise<Outcome> }
  | { open?: undefined; handle(visit: SignedInVisit): Promise<Outcome> }
)

/** Runs an operation of the API as the visitor, on the ids in the page's path. The console has no other powers. */
export function run<Body, Query, Reply>(
  visit: Visit,
  operation: Route<Body, Query, Reply>,
  input?: Input,
): Promise<Reply> {
  limitVisitor(operation, visit.services, visit.visitor)
  return invoke(operation, visit, { params: visit.c.req.param(), ...input })
}

export const isAdmin = ({ actor }: Visit): boolean => actor.role === 'admin'
