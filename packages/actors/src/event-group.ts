/** Follows a chain of sends: whatever an actor sends or creates while it handles an event of the group joins it. */
export interface EventGroup<T = unknown> {
  readonly name: string | undefined;
  /** Any actor in the chain may set it. */
  result: T | undefined;
  /** Gives `result` once every event of the group has been handled or dropped. Rejects if an actor failed on one. */
  done(): Promise<T | undefined>;
}

export class Group<T = unknown> implements EventGroup<T> {
  result: T | undefined = undefined;
  #open = 0;
  #failure: { error: unknown } | null = null;
  #waiters: (() => void)[] = [];

  constructor(readonly name: string | undefined) {}

  async done(): Promise<T | undefined> {
    if (this.#open > 0 && this.#failure === null) await new Promise<void>((wake) => this.#waiters.push(wake));
    if (this.#failure !== null) throw this.#failure.error;
    return this.result;
  }

  hold(): void {
    this.#open++;
  }

  release(): void {
    if (--this.#open === 0) this.#wake();
  }

  fail(error: unknown): void {
    this.#failure ??= { error };
    this.#wake();
  }

  #wake(): void {
    for (const wake of this.#waiters.splice(0)) wake();
  }
}

export const EventGroup: new <T = unknown>(name?: string) => EventGroup<T> = Group;
