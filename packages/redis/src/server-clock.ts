/** What is known of the server's clock, so that deadlines work although the two clocks do not agree. */
export class ServerClock {
  /** The server's clock less `performance.now()`. */
  #offset = Date.now() - performance.now()

  /** The server's time at a moment of `performance.now()`. */
  at(moment: number): number {
    return Math.floor(moment + this.#offset)
  }

  /**
   * Corrects the estimate with a time that the server reported. The server read its clock at some moment between `sent`
   * and `received`, so the estimate changes only as much as is needed to agree with that. A reply that had to wait
   * while this process was paused therefore cannot make the estimate worse.
   */
  observe(serverTime: number, sent: number, received: number): void {
    this.#offset = Math.min(Math.max(this.#offset, serverTime - received), serverTime + 1 - sent)
  }
}
