// The app of the shared table, on NestJS. JavaScript has no decorators, so they are applied by hand.
import 'reflect-metadata'
import { promisify } from 'node:util'
import multipart from '@fastify/multipart'
import { Controller, HttpException, Module, Req, RequestMapping, RequestMethod, Res } from '@nestjs/common'
import { BaseExceptionFilter, NestFactory } from '@nestjs/core'
import { ExpressAdapter } from '@nestjs/platform-express'
import { FastifyAdapter } from '@nestjs/platform-fastify'
import multer from 'multer'
import { AgentTrustModule, CurrentAgent, getLocals, RequireTrust } from 'trustlatch/nest'

const MAX_HEADER_SIZE = 64 * 1024

const PLATFORMS = {
  Express: () => new ExpressAdapter(),
  Fastify: () => new FastifyAdapter({ bodyLimit: 8 * 1024 * 1024 }),
}

/** Gives a class these decorators, and a method for each `[decorators, function, decorators of its parameters]`. */
export function decorate(target, decorators, methods = {}) {
  for (const [name, [own, value, parameters = []]] of Object.entries(methods)) {
    for (const [index, decorator] of parameters.entries()) decorator(target.prototype, name, index)
    const descriptor = Reflect.decorate(own, target.prototype, name, { value, configurable: true })
    Object.defineProperty(target.prototype, name, descriptor)
  }
  return Reflect.decorate(decorators, target)
}

export function createNestApp(platform, metadata, options = { rawBody: true }) {
  const root = decorate(class {}, [Module(metadata)])
  return NestFactory.create(root, PLATFORMS[platform](), { logger: false, abortOnError: false, ...options })
}

/** A multipart body is parsed after the guards. */
async function parseMultipart(request, response) {
  if (!request.raw) return promisify(multer().none())(request, response)
  if (!request.isMultipart()) return
  for await (const { fieldname, value } of request.parts())
    request.body = { ...request.body, [fieldname]: value }
}

export async function nestApp(platform, { guard, routes, handle, fail }) {
  const methods = routes.map((route) => [
    [
      RequestMapping({ path: route.path, method: RequestMethod[route.method ?? 'ALL'] }),
      ...(route.rules ?? []).map((rule) => RequireTrust(rule)),
    ],
    async (request, response, agent) => {
      await parseMultipart(request, response)
      const call = { agent, locals: getLocals(request), body: request.body, native: request }
      const { status, headers, body } = await handle(route, call)
      for (const [name, value] of Object.entries(headers)) response.header(name, value)
      response.status(status).send(body)
    },
    [Req(), Res(), CurrentAgent()],
  ])
  const app = await createNestApp(platform, {
    imports: guard ? [AgentTrustModule.forRoot(guard)] : [],
    controllers: [decorate(class {}, [Controller()], methods)],
  })
  if (platform === 'Express') {
    app.useBodyParser('json', { limit: '4mb' }).useBodyParser('raw', { limit: '8mb' }).useBodyParser('text')
  } else {
    await app.register(multipart)
    const keep = (convert) => (_request, bytes, done) => done(null, convert(bytes))
    app.getHttpAdapter().registerParserMiddleware(undefined, true)
    app.useBodyParser('application/octet-stream', {}, keep(Buffer.from))
    app.useBodyParser('text/plain', {}, keep(String))
  }
  const standard = new BaseExceptionFilter(app.getHttpAdapter())
  app.useGlobalFilters({
    catch: (error, host) =>
      standard.catch(error instanceof HttpException ? error : new HttpException({}, fail(error)), host),
  })
  await app.init()
  await app.getHttpAdapter().getInstance().ready?.()
  return Object.assign(app.getHttpServer(), { maxHeaderSize: MAX_HEADER_SIZE })
}
