import { join } from 'node:path'
import { fromOpenApi } from 'trustlatch/openapi'
import { createTestIssuer } from 'trustlatch/testing'
import { beforeAll, describe, expect, it, vi } from 'vitest'
import { root } from '../../../scripts/workspace.js'
import { describeHeavy } from '../../support/heavy.js'
import { listen, send } from '../../support/http.js'
import { createProject, recipe, trustModule } from '../../support/recipes.js'

const issuer = await createTestIssuer()
const CHARGE = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{ "value": "5" }' }

async function call(url, target, grant, init = {}) {
  const headers = grant && (await (await issuer.agent(grant)).sign({ ...init, url: target }))
  return send(url, { ...init, target, headers })
}

describeHeavy('nest', 'NestJS', () => {
  let Controller, Get, Module, Post, AgentTrustModule, RequireTrust, SkipTrust, createNestApp, decorate
  beforeAll(async () => {
    ;({ Controller, Get, Module, Post } = await import('@nestjs/common'))
    // Nest's packages are absent from the default install, and this adapter imports them.
    ;({ AgentTrustModule, RequireTrust, SkipTrust } = await import('trustlatch/nest'))
    ;({ createNestApp, decorate } = await import('./serve.js'))
  })

  describe.each(['Express', 'Fastify'])('with %s', (platform) => {
    async function serve(
      controllers,
      { imports = [AgentTrustModule.forRoot(issuer.options)], options, filter } = {},
    ) {
      const app = await createNestApp(platform, { imports, controllers }, options)
      if (filter)
        app.useGlobalFilters({ catch: (error, host) => filter(error, host.switchToHttp().getResponse()) })
      await app.init()
      await app.getHttpAdapter().getInstance().ready?.()
      return listen(app.getHttpServer())
    }
    const sendMessage = ({ message }, response) => response.status(500).send({ message })
    const controller = (path, decorators, methods, Base = class {}) =>
      decorate(class extends Base {}, [Controller(path), ...decorators], methods)

    /** The statuses for no credential, and for the levels L1 to L3. */
    async function statusesOf(url, target) {
      const grants = [undefined, ...['L1', 'L2', 'L3'].map((trustLevel) => ({ trustLevel }))]
      return Promise.all(grants.map(async (grant) => (await call(url, target, grant)).status))
    }

    it("applies the controller's rule and the method's, unless the method is exempt", async () => {
      const strict = controller('strict', [RequireTrust({ minTrust: 'L2' })], {
        weaker: [[Get('weaker'), RequireTrust({ optional: true })], () => 'ok'],
        stronger: [[Get('stronger'), RequireTrust({ minTrust: 'L3' })], () => 'ok'],
        exempt: [[Get('exempt'), SkipTrust()], () => 'ok'],
      })
      const open = controller('open', [SkipTrust()], {
        plain: [[Get('plain')], () => 'ok'],
        ruled: [[Get('ruled'), RequireTrust({ minTrust: 'L2' })], () => 'ok'],
      })
      const url = await serve([strict, open])
      expect(await statusesOf(url, '/strict/weaker')).toEqual([401, 403, 200, 200])
      expect(await statusesOf(url, '/strict/stronger')).toEqual([401, 403, 403, 200])
      expect(await statusesOf(url, '/strict/exempt')).toEqual([200, 200, 200, 200])
      expect(await statusesOf(url, '/open/plain')).toEqual([200, 200, 200, 200])
      expect(await statusesOf(url, '/open/ruled')).toEqual([401, 403, 200, 200])
    })

    it('keeps a rule through a subclass, an override, and a decorator that wraps the method', async () => {
      const wrap = (_target, _name, { value }) => ({ value: () => value(), configurable: true })
      const base = controller('base', [RequireTrust({ minTrust: 'L2' })], {
        inherited: [[Get('inherited')], () => 'ok'],
        overridden: [[Get('overridden'), RequireTrust({ minTrust: 'L3' })], () => 'ok'],
        wrapped: [[Get('wrapped'), wrap, RequireTrust({ minTrust: 'L3' })], () => 'ok'],
      })
      const url = await serve([
        controller('sub', [], { overridden: [[Get('overridden')], () => 'ok'] }, base),
      ])
      expect(await statusesOf(url, '/sub/inherited')).toEqual([401, 403, 200, 200])
      expect(await statusesOf(url, '/sub/overridden')).toEqual([401, 403, 403, 200])
      expect(await statusesOf(url, '/sub/wrapped')).toEqual([401, 403, 403, 200])
    })

    it('takes its options, with an OpenAPI policy, from another module', async () => {
      const { policy } = fromOpenApi({
        openapi: '3.1.0',
        components: {
          securitySchemes: {
            agent: { type: 'apiKey', in: 'header', name: 'Agent-Signature', 'x-agent-trust': {} },
          },
        },
        paths: { '/pets/{id}': { get: { security: [{ agent: ['L2'] }] } } },
      })
      const providers = [{ provide: 'CONFIG', useValue: { ...issuer.options, policy } }]
      const config = decorate(class {}, [Module({ providers, exports: ['CONFIG'] })])
      const module = AgentTrustModule.forRootAsync({
        imports: [config],
        inject: ['CONFIG'],
        useFactory: async (value) => value,
      })
      const url = await serve([controller('pets', [], { find: [[Get(':id')], () => 'ok'] })], {
        imports: [module],
      })
      expect(await statusesOf(url, '/pets/7')).toEqual([401, 403, 200, 200])
    })

    it('shows a filter the refusal, and runs no handler', async () => {
      const handler = vi.fn()
      const filter = (error, response) => response.status(error.getStatus()).send({ mine: error.cause.code })
      const url = await serve([controller('a', [], { get: [[Get()], () => handler()] })], { filter })
      const response = await call(url, '/a')
      expect([response.status, await response.json()]).toEqual([401, { mine: 'credential_missing' }])
      expect(response.headers.get('www-authenticate')).toContain('AgentTrust')
      expect(handler).not.toHaveBeenCalled()
    })

    it.each([
      ['rawBody: true', { options: {} }],
      ['AgentTrustModule.forRoot', { imports: [] }],
    ])('names %s if that is missing, and runs no handler', async (advice, setUp) => {
      const handler = vi.fn()
      const charges = controller('charges', [], { post: [[Post(), RequireTrust()], () => handler()] })
      const url = await serve([charges], { ...setUp, filter: sendMessage })
      expect((await (await call(url, '/charges', {}, CHARGE)).json()).message).toContain(advice)
      expect(handler).not.toHaveBeenCalled()
    })

    it('throws at set-up for a bad option or rule', async () => {
      await expect(serve([], { imports: [AgentTrustModule.forRoot({ minTrst: 'L2' })] })).rejects.toThrow(
        'minTrst',
      )
      expect(() => RequireTrust({ minTrust: 'L9' })).toThrow('minTrust')
    })
  })

  it('runs no resolver of GraphQL, where one request may hold many purchases, unless it is exempt', async () => {
    const { ExternalContextCreator } = await import('@nestjs/core')
    const Resolver = decorate(class {}, [], {
      plain: [[], () => 'ran'],
      exempt: [[SkipTrust()], () => 'ran'],
      ruled: [[SkipTrust(), RequireTrust()], () => 'ran'],
    })
    const app = await createNestApp('Express', {
      imports: [AgentTrustModule.forRoot(issuer.options)],
      providers: [Resolver],
    })
    const resolver = (await app.init()).get(Resolver)
    const unused = Array(4).fill(undefined)
    // This is how @nestjs/graphql calls a resolver.
    const resolve = (name) =>
      app
        .get(ExternalContextCreator)
        .create(resolver, resolver[name], name, ...unused, { guards: true }, 'graphql')()
    await expect(resolve('plain')).rejects.toThrow('HTTP controllers only')
    await expect(resolve('ruled')).rejects.toThrow('HTTP controllers only')
    expect(await resolve('exempt')).toBe('ran')
  })

  describe('the recipe of docs/hosts.md', () => {
    const project = createProject('nest')

    it('compiles against the real types and runs, with the packed tarball', async () => {
      await project.installTarball()
      const compilerOptions = {
        strict: true,
        module: 'nodenext',
        target: 'es2023',
        outDir: 'build',
        types: ['node'],
      }
      const more = {
        allowJs: true,
        skipLibCheck: true,
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
      }
      project.write({
        'main.ts': `${recipe('main.ts')}
          console.log('http://127.0.0.1:' + app.getHttpServer().address().port)
          Module({ imports: [AgentTrustModule.forRootAsync({ inject: ['A'], useFactory: async (a: string) => ({ origin: a }) })] })`,
        'trust.js': trustModule(issuer),
        'tsconfig.json': JSON.stringify({
          compilerOptions: { ...compilerOptions, ...more },
          files: ['main.ts'],
        }),
      })
      await project.run(process.execPath, [join(root, 'node_modules/typescript/bin/tsc')])
      const url = await project.start(['build/main.js'], { PORT: '0' })
      const paid = await call(url, '/charges', { subject: 'bot', trustLevel: 'L2' }, CHARGE)
      expect(await paid.json()).toEqual({ by: 'bot', value: '5' })
      expect((await (await call(url, '/charges', { trustLevel: 'L1' }, CHARGE)).json()).code).toBe(
        'trust_too_low',
      )
      expect(await (await call(url, '/health')).text()).toBe('ok')
    }, 300_000)
  })
})
