/** A constructor that returns another object makes a subclass put its private fields on that object. */
class Carrier {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: this is the purpose of the class
    return target
  }
}

/**
 * Works like a `WeakMap`, but keeps each value in a private field of its key. No other code can see the field, and a
 * short-lived key such as a request costs the garbage collector far less than it does in a `WeakMap`.
 */
export function createAttachment<T>(): { get(key: object): T | undefined; set(key: object, value: T): void } {
  return class Attachment extends Carrier {
    #value: T | undefined

    static get(key: object): T | undefined {
      return #value in key ? key.#value : undefined
    }

    static set(key: object, value: T): void {
      const attachment = #value in key ? key : new Attachment(key)
      attachment.#value = value
    }
  }
}
