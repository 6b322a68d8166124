import { promised } from '../../../runtime/dist/index.js';

/** How a call ended. */
export type Result = { threw: false; value: unknown } | { threw: true; error: unknown };

export interface Invocation {
  operation: string;
  args: unknown[];
}

/** One call in a history. */
export interface Call extends Invocation {
  /** From 0. */
  caller: number;
  /** The positions of its invocation and of its response, among all of those in the history. */
  start: number;
  end: number;
  result: Result;
  /** It failed in a way that leaves open whether it has taken effect, or still will. */
  uncertain: boolean;
}

/** Makes the call. What goes in and what comes out are copies, so that no later change to them rewrites the history. */
export function perform(object: object, { operation, args }: Invocation): Promise<Result> {
  const methods = object as Record<string, (...args: unknown[]) => unknown>;
  return promised(() => methods[operation](...(snapshot(args) as unknown[]))).then(
    (value) => ({ threw: false, value: snapshot(value) }),
    (error) => ({ threw: true, error }),
  );
}

/** A deep copy of plain data. Unlike `structuredClone`, it leaves functions and instances of classes as they are. */
function snapshot(value: unknown, copies = new Map<unknown, unknown>()): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (copies.has(value)) return copies.get(value);
  const prototype = Object.getPrototypeOf(value);
  const copy = (part: unknown): unknown => snapshot(part, copies);
  if (prototype === Set.prototype) return new Set(value as Set<unknown>);
  if (prototype === Map.prototype) {
    const map = new Map();
    copies.set(value, map);
    for (const [key, item] of value as Map<unknown, unknown>) map.set(key, copy(item));
    return map;
  }
  if (prototype !== Array.prototype && prototype !== Object.prototype) return value;
  const twin = (Array.isArray(value) ? value.slice() : { ...value }) as Record<string, unknown>;
  copies.set(value, twin);
  for (const key of Object.keys(twin)) twin[key] = copy(twin[key]);
  return twin;
}
