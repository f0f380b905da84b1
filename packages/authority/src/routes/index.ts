import type { Route } from '../http/route.js'
import * as agents from './agents.js'
import * as apiKeys from './api-keys.js'
import * as applications from './applications.js'
import * as directory from './directory.js'
import * as endorsements from './endorsements.js'
import * as enrolment from './enrolment.js'
import * as fleet from './fleet.js'
import * as operations from './operations.js'
import * as owners from './owners.js'
import * as reports from './reports.js'
import * as signed from './signed.js'
import * as trail from './trail.js'

/** By operation id. */
export const ROUTES: Record<string, Route> = {
  ...owners,
  ...apiKeys,
  ...applications,
  ...enrolment,
  ...agents,
  ...fleet,
  ...signed,
  ...endorsements,
  ...reports,
  ...directory,
  ...trail,
  ...operations,
}
