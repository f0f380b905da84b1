import type { Context } from 'hono'
import type { html } from 'hono/html'
import type { Services } from '../context.js'
import type { Input, Route } from '../http/route.js'
import type { Session } from './session.js'

export type Html = ReturnType<typeof html>

export interface View {
  title: string
  /** The entry of the navigation that it belongs to. */
  section?: string
  content: Html
}

export interface Visit {
  c: Context
  services: Services
  form: Record<string, string | undefined>
}

export interface SignedInVisit extends Visit {
  session: Session
  /** Runs an operation of the API as the visitor, on the ids in the page's path. The console has no other powers. */
  run<Body, Query, Reply>(operation: Route<Body, Query, Reply>, input?: Input): Promise<Reply>
}

/** A string is a path to redirect to. */
type Outcome = Promise<View | Response | string>

export type ConsolePage = { method: 'GET' | 'POST'; path: string; summary: string } & (
  | { open: true; handle(visit: Visit): Outcome }
  | { open?: undefined; handle(visit: SignedInVisit): Outcome }
)
