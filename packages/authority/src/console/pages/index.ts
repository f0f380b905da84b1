import type { ConsolePage } from '../kit/page.js'
import { ACCESS_PAGES } from './access.js'
import { agentPage } from './agent.js'
import { AGENT_FORMS } from './agent-forms.js'
import { agentListPage } from './agent-list.js'
import { APPLICATION_PAGES } from './applications.js'
import { APPLY_PAGES } from './apply.js'
import { DIRECTORY_PAGES } from './directory.js'
import { ENDORSEMENT_PAGES } from './endorsements.js'
import { ENROL_PAGES } from './enrol.js'
import { FLEET_PAGES } from './fleet.js'
import { LEVEL_FORMS } from './level-forms.js'
import { OWNER_FORMS } from './owner-forms.js'
import { OWNER_PAGES } from './owners.js'
import { REPORT_PAGES } from './reports.js'
import { SIGNING_KEY_PAGES } from './signing-keys.js'
import { trailPage } from './trail.js'

const forms = [AGENT_FORMS, LEVEL_FORMS, OWNER_FORMS].flatMap((group) => Object.values(group))

export const PAGES: readonly ConsolePage[] = [
  ...ACCESS_PAGES,
  ...forms.flatMap(({ pages }) => pages),
  agentListPage,
  agentPage,
  ...ENROL_PAGES,
  ...OWNER_PAGES,
  ...APPLICATION_PAGES,
  ...APPLY_PAGES,
  ...FLEET_PAGES,
  ...REPORT_PAGES,
  ...ENDORSEMENT_PAGES,
  ...SIGNING_KEY_PAGES,
  ...DIRECTORY_PAGES,
  trailPage,
]
