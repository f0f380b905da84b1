/** What is known of the server's clock, so that deadlines work although the two clocks do not agree. */
export class ServerClock {
  /** The server's clock less `performance.now()`. */
  #offset = Date.now() - performance.now()

  /** The server's time at a moment of `performance.now()`. */
  at(moment: number): number {
    return Math.floor(moment + this.#offset)
  }

  /**
   * The server read its clock at some moment between `sent` and `received`, and the estimate changes only as far as it
   * contradicts that. So a reply that waited while this process was paused teaches nothing, and does no harm.
   */
  observe(serverTime: number, sent: number, received: number): void {
    this.#offset = Math.min(Math.max(this.#offset, serverTime - received), serverTime + 1 - sent)
  }
}
