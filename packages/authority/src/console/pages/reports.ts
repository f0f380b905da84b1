import { type Content, html, named, pageHeading, table, time } from '@trustlatch/ui/internal'
import { ID_PATTERN } from '../../lib/secrets.js'
import { createReport, decideReport, getReport, listReports } from '../../routes/reports.js'
import { reportStatus } from '../../schemas/fields.js'
import type { ReportView } from '../../schemas/views.js'
import { defineForm } from '../kit/form.js'
import { textInput } from '../kit/inputs.js'
import { filterForm, paged, pagingOf } from '../kit/lists.js'
import { type ConsolePage, isAdmin, run, type Visit } from '../kit/page.js'
import { agentLink, idLine, muted, paragraphs, statusBadge } from '../kit/parts.js'

const PATH = '/console/reports'
const EFFECT = 'An upheld report lowers the score of all the agents of the same owner for a year.'

const fileForm = defineForm<undefined>({
  path: '/console/file-report',
  label: 'File a report',
  section: 'Reports',
  load: async () => undefined,
  title: () => 'Report an incident',
  back: () => PATH,
  confirmation: () =>
    paragraphs(
      "It counts for nothing until the admin upholds it. The agent's owner is not told who filed it.",
    ),
  inputs(_, { fields }) {
    // A link can name the agent. Once the form is posted, the field itself is all that is left of that.
    const given = fields.agent ?? fields.agentId ?? ''
    const initial = ID_PATTERN.test(given) ? given : ''
    return [
      textInput('agentId', "The agent's id", {
        initial,
        required: true,
        hint: 'It starts with agt_, and your API has it as agent.id.',
      }),
      textInput('summary', 'What happened', { required: true }),
    ]
  },
  submit: (visit, body) => run(visit, createReport, { body }).then(() => 'The report is filed.'),
})

function decisionForm(action: string, label: string, status: 'upheld' | 'dismissed') {
  return defineForm<ReportView>({
    path: `${PATH}/{id}/${action}`,
    label,
    section: 'Reports',
    adminOnly: true,
    load: (visit) => run(visit, getReport),
    title: ({ agentName }) => `${label} the report about ${agentName}?`,
    back: () => PATH,
    unavailable: (report) => report.status === status && `The report is ${status} already.`,
    confirmation: (report) =>
      paragraphs(
        html`${statusBadge(report.status)} ${named(report.summary)}`,
        `${EFFECT} You can change your decision later.`,
      ),
    submit: (visit) => run(visit, decideReport, { body: { status } }).then(() => `The report is ${status}.`),
  })
}

const DECISIONS = [
  decisionForm('uphold', 'Uphold', 'upheld'),
  decisionForm('dismiss', 'Dismiss', 'dismissed'),
]

function reportRow(visit: Visit, report: ReportView): Content[] {
  const { id, agentId, agentName, reporter, reporterName } = report
  const name = agentName ?? 'An unlisted agent'
  return [
    [isAdmin(visit) ? agentLink({ id: agentId, name }) : named(name), idLine(agentId)],
    named(report.summary),
    reporter ? named(reporterName ?? 'The admin') : muted('Not disclosed'),
    time(report.createdAt),
    statusBadge(report.status),
    DECISIONS.map((form) => form.link(visit, report, { id }, name)),
  ]
}

export const REPORT_PAGES: ConsolePage[] = [
  {
    method: 'GET',
    path: PATH,
    summary: 'Incident reports',
    async handle(visit) {
      const page = await run(visit, listReports, {
        query: { status: visit.fields.status, ...pagingOf(visit) },
      })
      const list = table({
        label: 'Reports',
        columns: [
          'Agent',
          'Summary',
          'Reported by',
          'Filed',
          'Status',
          { heading: 'Actions', kind: 'actions' },
        ],
        rows: page.items.map((report) => reportRow(visit, report)),
        empty: 'No reports.',
      })
      const content = [
        pageHeading('Incident reports', EFFECT, fileForm.link(visit, undefined)),
        filterForm(visit, { choice: { name: 'status', label: 'Status', values: reportStatus.options } }),
        paged(visit, page, list),
      ]
      return { title: 'Reports', section: 'Reports', content }
    },
  },
  ...[fileForm, ...DECISIONS].flatMap(({ pages }) => pages),
]
