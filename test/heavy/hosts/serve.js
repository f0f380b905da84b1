// Each function gives an HTTP server that reaches `app` through one host's own code.
import { randomUUID } from 'node:crypto'
import serverlessExpress from '@codegenie/serverless-express'
import awsLambdaFastify from '@fastify/aws-lambda'
import { http } from '@google-cloud/functions-framework'
import { getTestServer } from '@google-cloud/functions-framework/testing'
import { handle } from 'hono/aws-lambda'
import serverlessHttp from 'serverless-http'
import { gateway } from './gateway.js'

export const HOSTS = {
  'serverless-http': (app, version) => gateway(serverlessHttp(app), version),
  'serverless-express': (app, version) => gateway(serverlessExpress({ app }), version),
  '@fastify/aws-lambda': (app, version) => gateway(awsLambdaFastify(app), version),
  'hono/aws-lambda': (app, version) => gateway(handle(app), version),
  'functions-framework'(app) {
    const name = `api-${randomUUID()}`
    http(name, app)
    return Object.assign(getTestServer(name), { maxHeaderSize: 64 * 1024 })
  },
}
