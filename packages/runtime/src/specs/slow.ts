import { current } from '../current.js';
import { misuse } from './misuse.js';
import { promised } from './promised.js';

/** A call that is made to fail. */
export interface Fault {
  method: string;
  args: unknown[];
  /** True if the call takes effect, and only its reply is lost. */
  tookEffect: boolean;
}

export interface SlowOptions {
  /** How many calls may fail in one iteration, before they take effect or after. By default none. */
  faults?: number;
  /** What a failed call rejects with, or a function that makes it. By default an `Error` with the code `ECONNRESET`. */
  error?: Error | ((fault: Fault) => unknown) | (new (message: string) => Error);
  /** What the report calls it. By default, the name of its class or of the function. */
  name?: string;
}

type Callable = (...args: never[]) => unknown;
type Method = (...args: unknown[]) => unknown;

/** An emitter's listeners are on the caller's side. */
const EMITTER_METHODS = [
  'on',
  'once',
  'off',
  'emit',
  'addListener',
  'prependListener',
  'prependOnceListener',
  'removeListener',
  'removeAllListeners',
  'listeners',
  'rawListeners',
  'listenerCount',
  'eventNames',
  'getMaxListeners',
  'setMaxListeners',
] as const;

type LocalKey<T> =
  | symbol
  | keyof typeof Object.prototype
  | 'toJSON'
  | (T extends { on: Callable; emit: Callable } ? (typeof EMITTER_METHODS)[number] : never);

/** What is async already keeps its very type, with its generics and overloads. */
type SlowFunction<F> = F extends (...args: infer Args) => infer Result
  ? [Result] extends [never]
    ? (...args: Args) => Promise<never>
    : [Result] extends [Promise<unknown> | AsyncGenerator | Generator]
      ? F
      : (...args: Args) => Promise<Awaited<Result>>
  : F;

type SlowMethods<T> = { [Key in keyof T]: Key extends LocalKey<T> ? T[Key] : SlowFunction<T[Key]> };

/** `T`, with every method returning a promise. If they all do already it is `T` itself, private members and all. */
export type Slow<T> = T extends Callable ? SlowFunction<T> : T extends SlowMethods<T> ? T : SlowMethods<T>;

/**
 * Makes a fake, sync or async, behave as a remote service. Under test each call takes effect in some later step and
 * answers in another, and up to `options.faults` calls fail. In production each call goes straight through.
 * Properties that are no methods are read and written on the fake at once.
 */
export function slow<T extends object>(fake: T, options: SlowOptions = {}): Slow<T> {
  check(fake, options);
  // A copy, so that two services with the same options have a budget of faults each.
  const own = { ...options };
  const remote = (
    method: Method,
    owner: string,
    name: string,
    self: unknown,
    args: unknown[],
    api: object,
  ): unknown => {
    const work = (): unknown => Reflect.apply(method, self, args);
    const { iteration } = current;
    if (iteration === null) return promised(work);
    return iteration.specs.callRemotely(iteration, { options: own, owner, method: name, args, work, api });
  };

  if (typeof fake === 'function') {
    const name = options.name ?? ((fake as Method).name || 'call');
    const apply = (_shell: object, self: unknown, args: unknown[]): unknown =>
      remote(fake as Method, '', name, self, args, apply);
    return new Proxy(() => {}, { ...forwardingTo(fake), apply }) as Slow<T>;
  }

  const className = fake.constructor?.name;
  const owner = options.name ?? (className === undefined || className === 'Object' ? '' : className);
  const wrappers = new Map<PropertyKey, { method: unknown; wrapper: unknown }>();
  const wrap = (key: string | symbol, method: Method): unknown => {
    const apply = (_shell: object, _self: unknown, args: unknown[]): unknown =>
      isLocal(fake, key, method)
        ? Reflect.apply(method, fake, args)
        : remote(method, owner, key as string, fake, args, apply);
    // A spy's own properties show through.
    return new Proxy(method, { apply });
  };
  const get = (_shell: object, key: string | symbol): unknown => {
    const method: unknown = Reflect.get(fake, key);
    if (typeof method !== 'function' || key === 'constructor') return method;
    if (wrappers.get(key)?.method !== method) wrappers.set(key, { method, wrapper: wrap(key, method as Method) });
    return wrappers.get(key)!.wrapper;
  };
  // Node's `inspect` looks at a proxy's target and skips its traps.
  const shell = Object.create({ [Symbol.for('nodejs.util.inspect.custom')]: () => fake });
  return new Proxy(shell, { ...forwardingTo(fake), get });
}

function isLocal(fake: object, key: string | symbol, method: Method): boolean {
  if (typeof key === 'symbol' || key in Object.prototype || key === 'toJSON') return true;
  if (method.constructor?.name.endsWith('GeneratorFunction')) return true;
  return (EMITTER_METHODS as readonly string[]).includes(key) && 'on' in fake && 'emit' in fake;
}

/**
 * The fake is the receiver of every access, or its private fields would be out of reach. It is not the proxy's target,
 * since a proxy of a frozen object may not replace its methods.
 */
function forwardingTo(fake: object): ProxyHandler<object> {
  return {
    get: (_shell, key) => Reflect.get(fake, key),
    set: (_shell, key, value) => Reflect.set(fake, key, value),
    has: (_shell, key) => Reflect.has(fake, key),
    ownKeys: () => Reflect.ownKeys(fake),
    getPrototypeOf: () => Reflect.getPrototypeOf(fake),
    deleteProperty: (_shell, key) => Reflect.deleteProperty(fake, key),
    defineProperty: (_shell, key, descriptor) => Reflect.defineProperty(fake, key, descriptor),
    getOwnPropertyDescriptor(_shell, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(fake, key);
      return descriptor && { ...descriptor, configurable: true };
    },
  };
}

function check(fake: unknown, options: SlowOptions): void {
  const refuse = (message: string): never => {
    throw misuse(slow, new TypeError(message));
  };
  if (Object(fake) !== fake) refuse(`slow() takes an object or a function, not ${String(fake)}.`);
  if (fake instanceof Promise) refuse('slow() takes the object or the function, not the promise of one call.');
  if (typeof options !== 'object' || options === null)
    refuse('The options of slow() are an object, as in { faults: 1 }.');
  const unknown = Object.keys(options).find((key) => !['faults', 'error', 'name'].includes(key));
  if (unknown !== undefined) refuse(`slow() has no option '${unknown}'. It has faults, error and name.`);
  const { faults = 0 } = options;
  if (faults !== Infinity && !(Number.isInteger(faults) && faults >= 0)) {
    refuse(`The option faults of slow() is how many calls may fail, a whole number, not ${String(faults)}.`);
  }
}
