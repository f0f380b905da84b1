const MESSAGES = {
  malformed: 'This is not a line of an audit log.',
  converted:
    'The file was re-saved with other line ends, a byte order mark or as UTF-16. Copy the original as binary.',
  unknown_version: 'This line has a format version other than 1. A newer trustlatch may read it.',
  torn: 'The last line is incomplete, as after a crash. The next writer repairs it.',
  missing_start:
    'The lines before this one are missing. If they were archived, give their last checkpoint as "after".',
  out_of_order: 'A line was removed, inserted, renumbered or moved here.',
  edited: 'This line was changed.',
  rewritten: 'The lines since the last checkpoint are not the ones that this checkpoint sealed.',
  bad_signature: "This checkpoint's signature is wrong.",
  unknown_key: 'This checkpoint names a key that was not given.',
  unsigned: 'No checkpoint seals the lines up to here.',
  truncated: 'The log ends before the head that was given: its tail was cut off.',
  wrong_head: 'The head that was given is not a checkpoint of this log, signed by this key.',
} as const

/** The first fault in a log. */
export interface AuditProblem {
  code: keyof typeof MESSAGES
  message: string
  /** The log's file, or one that it was rotated to. */
  file: string
  /** In that file, from 1. */
  line: number
}

export type Place = Pick<AuditProblem, 'file' | 'line'>

export const problemAt = ({ file, line }: Place, code: AuditProblem['code']): AuditProblem => ({
  code,
  message: MESSAGES[code],
  file,
  line,
})
