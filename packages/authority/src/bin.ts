#!/usr/bin/env node
import { describeError, SetupError } from '@trustlatch/core/internal'
import { main } from './command.js'

main(process.argv.slice(2), process.env).catch((error: unknown) => {
  const isMistake = error instanceof SetupError
  process.stderr.write(`${isMistake ? error.message : `trustlatch: cannot start. ${describeError(error)}`}\n`)
  process.exitCode = isMistake ? 2 : 1
})
