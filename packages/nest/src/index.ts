import { createParamDecorator, UseGuards } from '@nestjs/common'
import { HttpAdapterHost } from '@nestjs/core'
import type { Agent, GuardOptions, Locals, Rule, Trust } from '@trustlatch/core'
import * as core from '@trustlatch/core/extend'
import { assertOption, checkKeys } from '@trustlatch/core/internal'
import { AgentTrustGuard, moduleCheck } from './guard.js'
import { addMark } from './marks.js'

/** Nest makes a provider with this token a guard of every route. */
const APP_GUARD = 'APP_GUARD'

/** What {@link AgentTrustModule.forRootAsync} takes. */
export interface AsyncOptions<Native = unknown> {
  /** The modules that export what is injected. */
  imports?: readonly unknown[]
  /** The providers whose values `useFactory` is given. */
  inject?: readonly unknown[]
  useFactory(...injected: never[]): GuardOptions<Native> | Promise<GuardOptions<Native>>
}

/** A dynamic module, for the `imports` of the root module. */
export interface ConfiguredModule {
  module: new () => AgentTrustModule
}

/**
 * Guards every route of an app. Create the app with `rawBody: true`, since Nest parses a body before its guards run.
 *
 * ```ts
 * @Module({ imports: [AgentTrustModule.forRoot({ issuers: [{ issuer }], origin })] })
 * class AppModule {}
 * ```
 */
// biome-ignore lint/complexity/noStaticOnlyClass: a module of Nest is a class
export class AgentTrustModule {
  /** Takes verifier options and a rule, or a shared `verifier` and a rule. `Native` is the platform's request. */
  static forRoot<Native = unknown>(options: GuardOptions<Native> = {}): ConfiguredModule {
    return AgentTrustModule.forRootAsync({ useFactory: () => options })
  }

  /** The same, with options that are made from other providers when the app starts. */
  static forRootAsync<Native = unknown>(options: AsyncOptions<Native>): ConfiguredModule {
    checkKeys(options, ['imports', 'inject', 'useFactory'], 'the options of forRootAsync')
    assertOption(typeof options.useFactory === 'function', 'forRootAsync needs a function "useFactory"')
    const { imports = [], inject = [] } = options
    const useFactory = async (host: HttpAdapterHost, ...injected: never[]): Promise<AgentTrustGuard> =>
      new AgentTrustGuard(await options.useFactory(...injected), host)
    const guard = { provide: APP_GUARD, inject: [HttpAdapterHost, ...inject], useFactory }
    const configured = { module: AgentTrustModule, imports, providers: [guard] }
    return configured
  }
}

/** Adds a rule to a controller or a method. The module's rule, the controller's and the method's must all be met. */
export function RequireTrust<Native = unknown>(rule: Rule<Native> = {}): ClassDecorator & MethodDecorator {
  core.assertRule(rule)
  return (target: object, property?: string | symbol, descriptor?: PropertyDescriptor): void => {
    addMark(rule, target, property, descriptor?.value)
    UseGuards(moduleCheck)(target, property, descriptor)
  }
}

/**
 * Exempts a controller from the module's rule, or a method from the module's and the controller's. A `@RequireTrust`
 * beside it or further in still applies.
 */
export function SkipTrust(): ClassDecorator & MethodDecorator {
  return (target: object, property?: string | symbol, descriptor?: PropertyDescriptor): void =>
    addMark('skip', target, property, descriptor?.value)
}

/** Gives a parameter the verified caller, or `undefined` on a route that admits anonymous ones. */
export const CurrentAgent: () => ParameterDecorator = createParamDecorator(
  (_data, context) => core.getTrust(context.switchToHttp().getRequest<object>()).agent,
)

/** The verified caller of the request that `@Req()` gives. Throws for an anonymous one. */
export function getAgent(request: object): Agent {
  return core.getAgent(request)
}

/** What the guards and checks found out about this request. */
export function getLocals(request: object): Locals {
  return core.getTrust(request).locals
}

/** What a handler can do about this request: apply a further rule, or say whether money moved. */
export function getTrust<Native extends object>(request: Native): Trust<Native> {
  return core.getTrust(request)
}
