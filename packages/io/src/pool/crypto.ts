import crypto from 'node:crypto';
import { type AnyFunction, current, mainGlobal, patch } from '../../../runtime/dist/index.js';
import type { Native } from '../bindings.js';
import { Completion } from '../completion.js';

/** The functions that take a callback last. The runtime has those that give random values. */
const WITH_CALLBACK = [
  'argon2',
  'checkPrime',
  'decapsulate',
  'diffieHellman',
  'encapsulate',
  'generateKey',
  'generateKeyPair',
  'generatePrime',
  'hkdf',
  'pbkdf2',
  'scrypt',
  'sign',
  'verify',
];

const AT_ONCE: Record<string, AnyFunction | undefined> = { pbkdf2: crypto.pbkdf2Sync, scrypt: crypto.scryptSync };

function callbackShim(api: string, native: AnyFunction, atOnce?: AnyFunction): AnyFunction {
  return function (...args: unknown[]) {
    const { iteration } = current;
    if (iteration === null || typeof args.at(-1) !== 'function') return native.apply(this, args);
    const completion = new Completion(iteration, api);
    const callback = completion.standingFor(args.at(-1) as AnyFunction);
    try {
      // That saves a turn of the real event loop. If it fails, only the real call tells how.
      if (atOnce !== undefined) return callback(null, atOnce(...args.slice(0, -1)));
    } catch {}
    try {
      return native.call(this, ...args.slice(0, -1), callback);
    } catch (error) {
      completion.cancel();
      throw error;
    }
  };
}

function promiseShim(api: string, native: AnyFunction): AnyFunction {
  return function (...args: unknown[]) {
    const { iteration } = current;
    const work = native.apply(this, args) as Promise<unknown>;
    if (iteration === null || typeof work?.then !== 'function') return work;
    const completion = new Completion(iteration, api);
    return new mainGlobal.Promise((resolve, reject) => {
      const settle = (deliver: (value: unknown) => void) => (value: unknown) => {
        if (current.iteration !== iteration) return completion.finish(() => deliver(value));
        // It has settled within the step, so it needed no thread, and nothing can overtake it.
        completion.cancel();
        deliver(value);
      };
      work.then(settle(resolve), settle(reject));
    });
  };
}

export function patchCrypto(): void {
  for (const name of WITH_CALLBACK) {
    patch(crypto as Native, name, (native: AnyFunction) => callbackShim(`crypto.${name}`, native, AT_ONCE[name]));
  }
  const subtle = Object.getPrototypeOf(crypto.webcrypto.subtle) as Native;
  for (const name of Object.getOwnPropertyNames(subtle)) {
    if (name !== 'constructor') patch(subtle, name, (native) => promiseShim(`crypto.subtle.${name}`, native));
  }
}
