import { existsSync, realpathSync, statSync } from 'node:fs'
import type { AuditVerification, VerifyAuditLogOptions } from '@trustlatch/audit'
import { SetupError } from '@trustlatch/core/internal'
import type { Command } from 'commander'
import { defineCommand, defineGroup } from '../define.js'
import { addLogFlags, type LogFlags, readLogOptions, readTrustedKeys } from '../input/audit-flags.js'
import { nameOf, readBytes } from '../input/text.js'
import { parseDate } from '../input/time.js'
import { concludeLog, verdictLine } from '../io/audit-verdict.js'
import type { Context } from '../io/context.js'
import { Failure, reasonOf, toFailure } from '../io/failure.js'
import { writeAtomically } from '../io/files.js'
import { table } from '../io/output.js'
import { withProgress } from '../io/progress.js'

interface VerifyFlags extends LogFlags {
  root?: string
  at?: number
}

interface OutFlags extends LogFlags {
  out?: string
  force?: boolean
}

type Write = (text: string) => Promise<void>

const NOT_A_STREAM = 'A log is read with its rotated files, so give its path and not a pipe.'

const loadAudit = () => import('@trustlatch/audit/internal')

/** The library's complaints name its options. Here they are flags. */
function inFlags(error: unknown): Failure {
  if (!(error instanceof SetupError)) return toFailure(error)
  const message = toFailure(error)
    .message.replace(/^(head|after)\b|\bafter$/g, '--$&')
    .replace(/^the (key|root)\b/, '--$1')
    .replace('publicJwk', '--key')
  const flag = /(?:signer's public|give the) (key|root)\b/.exec(message)?.[1]
  return new Failure('usage', flag ? `${message}. The flag is --${flag}.` : `${message}.`)
}

const isStream = (context: Context, file: string): boolean =>
  file === '-' || (existsSync(context.path(file)) && statSync(context.path(file)).isFIFO())

/** A checkpoint among the flags settles it, so that a log whose start was destroyed still gets a verdict. */
async function isLog(context: Context, { head, after }: LogFlags, file: string): Promise<boolean> {
  const meant = (head ?? after) !== undefined
  if (isStream(context, file)) {
    if (meant) throw new Failure('usage', NOT_A_STREAM)
    return false
  }
  const { isAuditLog } = await loadAudit()
  try {
    return (await isAuditLog(context.path(file))) || meant
  } catch (error) {
    throw new Failure('file', `Cannot read ${file}: ${reasonOf(error)}.`)
  }
}

function walk(
  context: Context,
  options: VerifyAuditLogOptions,
  read: (options: VerifyAuditLogOptions) => Promise<AuditVerification>,
): Promise<AuditVerification> {
  return withProgress(context, (onProgress) => read({ ...options, onProgress })).catch((error) => {
    throw inFlags(error)
  })
}

async function verifyEvidence(context: Context, flags: VerifyFlags, file: string): Promise<void> {
  const { checkEvidence, MAX_EVIDENCE_BYTES, printable } = await loadAudit()
  const { root, at } = flags
  const bytes = await readBytes(context, file, MAX_EVIDENCE_BYTES)
  const key = flags.key === undefined ? undefined : await readTrustedKeys(context, flags.key)
  const now = at === undefined ? context.host.now : () => at * 1000
  const result = await checkEvidence(bytes, { key, root, now }).catch((error) => {
    throw inFlags(error)
  })
  if (
    !result.kind &&
    isStream(context, file) &&
    /"prev":"[\da-f]{64}"/.test(bytes.toString('latin1', 0, 4096))
  ) {
    // Calling a sound log invalid would be a false alarm.
    throw new Failure('usage', NOT_A_STREAM)
  }
  const { kind = nameOf(file), facts, notes, problem } = result
  context.out.result(result, [
    problem
      ? [['red', `invalid (${problem.code})`], `: ${kind}: ${printable(problem.message)}`]
      : [['green', 'valid'], `: ${kind}`],
    ...table(Object.entries(facts).map(([name, value]) => [name, printable(value)])),
  ])
  context.out.remark(...notes.map(printable))
  if (problem) context.sayNo()
}

const verify = defineCommand<VerifyFlags>({
  usage: 'verify <file>',
  summary: "Check an audit log, an inclusion proof or another system's evidence",
  details:
    'It trusts only --key or --root, and fetches nothing. For evidence, --key may also be an Ed25519 key as hex, base64, multibase or did:key.',
  examples: [
    'audit verify audit.jsonl --key audit.pub --head head.json',
    'audit verify credential.json --key issuer.jwks --at 2027-01-31',
  ],
  flags: (command) =>
    addLogFlags(command)
      .option('--root <hex>', 'for a Merkle proof: the root that you trust')
      .option('--at <date>', 'for a credential: when it must be valid (default: now)', parseDate),

  async run(context, flags, file) {
    if (!(await isLog(context, flags, file))) return verifyEvidence(context, flags, file)
    if ((flags.root ?? flags.at) !== undefined) {
      throw new Failure('usage', "--root and --at are for other systems' evidence, and not for an audit log.")
    }
    const { verifyAuditLog } = await loadAudit()
    const verification = await walk(context, await readLogOptions(context, flags, file), verifyAuditLog)
    context.out.result({ kind: 'trustlatch-audit-log', ...verification }, [
      verdictLine(context, verification),
    ])
    concludeLog(context, verification, flags)
  },
})

const addOutFlags = (command: Command): Command =>
  addLogFlags(command)
    .option('--out <file>', 'write to a file, and not to standard output')
    .option('--force', 'replace an existing file')

/** Whether `target` is the log or one of its rotated files. */
function isPartOf(log: string, target: string): boolean {
  const [realLog, realTarget] = [log, target].map((path) => (existsSync(path) ? realpathSync(path) : path))
  return [realTarget, realTarget?.replace(/\.\d{12}$/, '')].includes(realLog)
}

/** Verifies a log while `render` turns it into text, for `--out` or standard output. */
async function convert(
  context: Context,
  flags: OutFlags,
  file: string,
  render: (options: VerifyAuditLogOptions, write: Write) => Promise<AuditVerification>,
): Promise<void> {
  const { out } = context
  const target = flags.out === undefined || flags.out === '-' ? undefined : context.path(flags.out)
  if (out.json && !target) throw new Failure('usage', '--json prints the verdict, so it needs --out FILE.')
  if (isStream(context, file)) throw new Failure('usage', NOT_A_STREAM)
  if (!(await isLog(context, flags, file))) {
    throw new Failure('usage', `${file} is not an audit log. trustlatch audit verify checks other evidence.`)
  }
  if (target && isPartOf(context.path(file), target)) {
    throw new Failure('usage', '--out is a file of the log itself. Choose another name.')
  }
  const options = await readLogOptions(context, flags, file)
  const produce = async (write: Write): Promise<void> => {
    verification = await walk(context, options, (all) => render(all, write))
  }
  let verification!: AuditVerification
  if (target) {
    await writeAtomically(target, produce, { overwrite: flags.force })
    out.result({ file: target, ...verification }, [target])
  } else await produce((text) => out.stream(text))
  out.remark(verdictLine(context, verification))
  concludeLog(context, verification, flags)
}

const PARTIAL = 'If the log fails, it covers what was sealed before the fault, and the exit code is 1.'

const report = defineCommand<OutFlags>({
  usage: 'report <file>',
  summary: 'Verify a log, and sum it up as one HTML page',
  details: PARTIAL,
  examples: ['audit report audit.jsonl --key audit.pub --out report.html'],
  flags: addOutFlags,

  async run(context, flags, file) {
    if (flags.out === undefined && context.host.stdout.isTTY) {
      throw new Failure('usage', 'The report is a web page. Give --out report.html, and open that.')
    }
    const { createAuditReport } = await loadAudit()
    await convert(context, flags, file, async (options, write) => {
      const { html, verification } = await createAuditReport(options)
      await write(html)
      return verification
    })
  },
})

const exportCsv = defineCommand<OutFlags>({
  usage: 'export <file>',
  summary: 'Verify a log, and write its decisions as CSV',
  details: PARTIAL,
  examples: ['audit export audit.jsonl --key audit.pub --out decisions.csv'],
  flags: addOutFlags,
  run: async (context, flags, file) => convert(context, flags, file, (await loadAudit()).exportAuditCsv),
})

export const audit = defineGroup(
  {
    usage: 'audit',
    summary: 'Verify, report on or export an audit log',
    examples: ['audit verify audit.jsonl --key audit.pub'],
  },
  [verify, report, exportCsv],
)
