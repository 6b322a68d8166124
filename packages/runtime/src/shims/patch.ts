const ORIGINAL = Symbol.for('heddle.original');

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Any function at all can be patched.
export type AnyFunction = (this: any, ...args: any[]) => any;

/** What `shim` replaced, or `shim` itself if it is no shim. */
export function original<F extends AnyFunction>(shim: F): F {
  const replaced = Object.hasOwn(shim, ORIGINAL) && (shim as F & { [ORIGINAL]: { shim: F; replaced: F } })[ORIGINAL];
  // Wrappers such as spies copy their target's properties, so the mark alone proves nothing.
  return replaced && replaced.shim === shim ? replaced.replaced : shim;
}

/**
 * Replaces the function `target[key]`, if there is one, by `make(original)`. The shim takes over the original's name,
 * length and other properties, such as `util.promisify.custom`, except those that it has itself.
 *
 * Jest loads the runtime again for each test file, while Node's modules outlive the file. So an earlier shim is
 * replaced, not wrapped. Call `syncBuiltinESMExports()` after patching a builtin module.
 */
export function patch<T extends object, K extends keyof T>(
  target: T,
  key: K,
  make: (original: T[K]) => AnyFunction,
): void {
  if (typeof target[key] !== 'function') return;
  const replaced = original(target[key] as AnyFunction);
  const shim = make(replaced as T[K]);
  for (const name of Reflect.ownKeys(replaced)) {
    if (name === 'name' || name === 'length' || !Object.hasOwn(shim, name)) {
      Reflect.defineProperty(shim, name, Reflect.getOwnPropertyDescriptor(replaced, name)!);
    }
  }
  Object.defineProperty(shim, ORIGINAL, { value: { shim, replaced }, configurable: true });
  const enumerable = Object.getOwnPropertyDescriptor(target, key)?.enumerable ?? false;
  if (!Reflect.defineProperty(target, key, { value: shim, writable: true, configurable: true, enumerable })) {
    Reflect.set(target, key, shim);
  }
}

/** Replaces `target[key]` until the returned function is called. */
export function patchForNow<T extends object, K extends keyof T>(
  target: T,
  key: K,
  make: (original: T[K]) => AnyFunction,
): () => void {
  const before = target[key];
  if (typeof before !== 'function') return () => {};
  const wasOwn = Object.hasOwn(target, key);
  const shim = Object.assign(make(before), before) as T[K];
  Reflect.set(target, key, shim);
  return () => {
    // If another patch now lies on top, ours stays beneath it; outside an iteration it only passes calls on.
    if (target[key] !== shim) return;
    if (wasOwn) Reflect.set(target, key, before);
    else Reflect.deleteProperty(target, key);
  };
}
