/**
 * State for several actors. Each operation reads and writes in one go, so no other actor comes between, and each
 * change shows in the story of a bug. What can still race is a read in one action and a write in another, or the two
 * around an `await`; the conditional operations are for that.
 */
import { current, show, showCall } from '../../runtime/dist/index.js';
import { Misuse } from './misuse.js';
import { userPlace } from './user-place.js';

function tell<T>(name: string, method: string, args: unknown[], result: T): T {
  const recorder = current.iteration?.recorder;
  const outcome = !recorder || result === undefined ? '' : ` gives ${show(result)}`;
  recorder?.note({ kind: 'call', text: `${showCall(`${name}.${method}`, args)}${outcome}`, place: userPlace() });
  return result;
}

function applied<T, U>(name: string, change: (value: U) => T, value: U): T {
  const next = change(value);
  if (typeof (next as PromiseLike<unknown> | undefined)?.then !== 'function') return next;
  throw new Misuse(`${name}.update() takes a sync function: other actors would run while an async one waits.`);
}

export class SharedRegister<T> {
  #value: T;

  /** `name` is for reports. */
  constructor(
    initial: T,
    readonly name = 'register',
  ) {
    this.#value = initial;
  }

  get(): T {
    return tell(this.name, 'get', [], this.#value);
  }

  set(value: T): void {
    this.#value = value;
    tell(this.name, 'set', [value], undefined);
  }

  /** Stores what `change` makes of the value, and returns that. */
  update(change: (value: T) => T): T {
    return tell(this.name, 'update', [], (this.#value = applied(this.name, change, this.#value)));
  }

  /** Stores `value` only if the present one is `expected`, by `Object.is`. Returns whether it did. */
  compareAndSet(expected: T, value: T): boolean {
    const same = Object.is(this.#value, expected);
    if (same) this.#value = value;
    return tell(this.name, 'compareAndSet', [expected, value], same);
  }
}

export class SharedCounter extends SharedRegister<number> {
  constructor(initial = 0, name = 'counter') {
    super(initial, name);
  }

  /** Returns the new value, as do `increment` and `decrement`. */
  add(amount: number): number {
    if (typeof amount !== 'number') throw new Misuse(`${this.name}.add() takes a number, not ${show(amount)}.`);
    return this.update((value) => value + amount);
  }

  increment(): number {
    return this.add(1);
  }

  decrement(): number {
    return this.add(-1);
  }
}

export class SharedMap<K, V> {
  readonly #map: Map<K, V>;

  /** `name` is for reports. */
  constructor(
    initial: Iterable<readonly [K, V]> = [],
    readonly name = 'map',
  ) {
    this.#map = new Map(initial);
  }

  get size(): number {
    return this.#map.size;
  }

  has(key: K): boolean {
    return tell(this.name, 'has', [key], this.#map.has(key));
  }

  get(key: K): V | undefined {
    return tell(this.name, 'get', [key], this.#map.get(key));
  }

  set(key: K, value: V): void {
    this.#map.set(key, value);
    tell(this.name, 'set', [key, value], undefined);
  }

  /** Stores `value` only if the key has none. Returns whether it did. */
  add(key: K, value: V): boolean {
    const free = !this.#map.has(key);
    if (free) this.#map.set(key, value);
    return tell(this.name, 'add', [key, value], free);
  }

  /** Stores what `change` makes of the key's value, and returns that. */
  update(key: K, change: (value: V | undefined) => V): V {
    const value = applied(this.name, change, this.#map.get(key));
    this.#map.set(key, value);
    return tell(this.name, 'update', [key], value);
  }

  /** Stores `value` only if the key has the value `expected`, by `Object.is`. Returns whether it did. */
  compareAndSet(key: K, expected: V, value: V): boolean {
    const same = this.#map.has(key) && Object.is(this.#map.get(key), expected);
    if (same) this.#map.set(key, value);
    return tell(this.name, 'compareAndSet', [key, expected, value], same);
  }

  delete(key: K): boolean {
    return tell(this.name, 'delete', [key], this.#map.delete(key));
  }

  /** A copy, which later changes do not reach. */
  entries(): [K, V][] {
    return [...this.#map];
  }
}
