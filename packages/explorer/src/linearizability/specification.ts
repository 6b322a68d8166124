import type { Equality } from './checker.js';

type Method = (...args: never[]) => unknown;
type ArgumentsOf<F> = F extends (...args: infer Args) => unknown ? Args : never;
type MethodName<T> = { [Key in keyof T]: T[Key] extends Method ? Key : never }[keyof T] & string;

/**
 * TypeScript reads `() => ['a', 1]` before it knows the object's type. The spread in `operations` makes it see a tuple,
 * and this, which no value has, makes it keep the literals.
 */
type LiteralHint = ('' | 0 | true)[] & { hint: never };

/** What `linearizable` checks. */
export interface LinearizableOptions<T extends object> {
  /** Makes the object under test, with all that it depends on. */
  create: () => T | Promise<T>;
  /**
   * The methods to call, each with its arguments or a function that chooses them, as with `pick`. That function gets a
   * number which no other call of the history has, to tell written values apart.
   */
  operations: {
    [Name in MethodName<T>]?: [...ArgumentsOf<T[Name]>] | ((serial: number) => [...ArgumentsOf<T[Name]>] | LiteralHint);
  };
  /** Makes a model with the same methods, sync or async, which is called one call at a time. By default, `create`. */
  model?: () => object | Promise<object>;
  /** How many callers run side by side. By default 3. */
  callers?: number;
  /** The most calls that each makes, one after another. By default 3. */
  calls?: number;
  /** Whether a call's value is what the model gives. By default, strict deep equality. */
  equal?: Equality;
  /** Whether a call that threw this may or may not have taken effect, as after a lost reply. By default, never. */
  uncertain?: (error: unknown) => boolean;
}

/** The same, checked, with the defaults filled in. */
export interface Specification extends Omit<LinearizableOptions<object>, 'operations'> {
  operations: [name: string, args: unknown[] | ((serial: number) => unknown)][];
  callers: number;
  calls: number;
}

/** A history that is not linearizable may have to be tried in every order, so their number is what is limited. */
const MOST_ORDERS = 50_000;
const KEYS = ['create', 'operations', 'model', 'callers', 'calls', 'equal', 'uncertain'];

/** `refuse` throws an error with the given message. */
export function specificationOf(
  options: LinearizableOptions<object>,
  refuse: (problem: string) => never,
): Specification {
  if (typeof options?.create !== 'function') refuse('needs `create`, a function that makes the object under test.');
  const unknown = Object.keys(options).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) refuse(`has no option '${unknown}'. It has ${KEYS.join(', ')}.`);
  for (const key of ['model', 'equal', 'uncertain'] as const) {
    if (options[key] !== undefined && typeof options[key] !== 'function') refuse(`needs a function as \`${key}\`.`);
  }

  const operations = Object.entries(options.operations ?? {}) as Specification['operations'];
  if (operations.length === 0 || operations.some(([, args]) => typeof args !== 'function' && !Array.isArray(args))) {
    refuse("needs `operations`: each method with its arguments, as in { size: [], get: () => [pick(['a', 'b'])] }.");
  }

  const { callers = 3, calls = 3 } = options;
  if (!Number.isInteger(callers) || callers < 2) refuse(`needs at least 2 callers, not ${callers}.`);
  if (!Number.isInteger(calls) || calls < 1) refuse(`needs at least 1 call for each caller, not ${calls}.`);
  if (hasTooManyOrders(callers, calls)) {
    refuse(
      `cannot check ${callers} callers with ${calls} call${calls === 1 ? '' : 's'} each: they have over ` +
        '50,000 interleavings. The largest sizes are 2 callers with 9 calls, 3 with 4, 4 with 2, and 8 with 1.',
    );
  }
  return { ...options, operations, callers, calls };
}

/** Builds up (callers · calls)! / calls!^callers one factor at a time; it never shrinks on the way. */
function hasTooManyOrders(callers: number, calls: number): boolean {
  let orders = 1;
  for (let placed = calls; placed < callers * calls && orders <= MOST_ORDERS; placed++) {
    orders = (orders * (placed + 1)) / ((placed % calls) + 1);
  }
  return orders > MOST_ORDERS || calls > MOST_ORDERS;
}
