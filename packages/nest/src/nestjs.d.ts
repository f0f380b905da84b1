// The few names of NestJS that this package uses, so that it builds without NestJS installed. None of them is part of
// its published types, which test/heavy/nest compiles against the real ones.
declare module '@nestjs/common' {
  export interface ExecutionContext {
    getType(): string
    getClass(): { name: string; prototype: object }
    getHandler(): object
    switchToHttp(): { getRequest<T>(): T; getResponse<T>(): T }
  }

  export class HttpException extends Error {
    constructor(response: unknown, status: number, options?: { cause?: unknown })
  }

  export function createParamDecorator(
    factory: (data: unknown, context: ExecutionContext) => unknown,
  ): () => ParameterDecorator

  export function UseGuards(guard: {
    canActivate(context: ExecutionContext): boolean
  }): (target: object, key?: string | symbol, descriptor?: PropertyDescriptor) => void
}

declare module '@nestjs/core' {
  export class HttpAdapterHost {
    /** Absent in an app that serves no HTTP. */
    readonly httpAdapter?: { use(middleware: unknown): unknown } | null
  }
}
