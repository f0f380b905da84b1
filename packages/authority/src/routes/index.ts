import { z } from 'zod'
import { PAGES } from '../console/pages.js'
import { describeApi } from '../http/openapi.js'
import { type Route, route } from '../http/route.js'
import * as agents from './agents.js'
import * as directory from './directory.js'
import * as enrolment from './enrolment.js'
import * as operations from './operations.js'
import * as owners from './owners.js'
import * as reputation from './reputation.js'
import * as signed from './signed.js'

let description: ReturnType<typeof describeApi> | undefined

/** By operation id. */
export const ROUTES: Record<string, Route> = {
  ...owners,
  ...enrolment,
  ...agents,
  ...signed,
  ...reputation,
  ...directory,
  ...operations,
  getOpenApi: route({
    method: 'GET',
    path: '/openapi.json',
    access: 'public',
    summary: 'This description',
    reply: z.looseObject({}),
    maxAge: 300,
    async handle({ services }) {
      const { issuer } = services.settings
      if (description?.servers[0]?.url !== issuer) description = describeApi(issuer, ROUTES, PAGES)
      return description
    },
  }),
}
