/** Runs asynchronous tasks one after another, in the order given. A task with none before it starts at once. */
export class Turns {
  #last: Promise<void> | undefined;

  run<T>(task: () => Promise<T>): Promise<T> {
    const result = this.#last ? this.#last.then(task) : task();
    const leave = (): void => {
      if (this.#last === mine) this.#last = undefined;
    };
    const mine = (this.#last = result.then(leave, leave));
    return result;
  }

  get idle(): boolean {
    return this.#last === undefined;
  }
}
