import { AsyncResource } from 'node:async_hooks';
import crypto from 'node:crypto';
import { current } from '../current.js';
import { Timing } from '../event.js';
import type { Iteration } from '../iteration.js';
import { type AnyFunction, patch } from './patch.js';

/** Each shim lets Node's function check the arguments and make the result, and then overwrites the random part. */
function overwriting(
  overwrite: (iteration: Iteration, result: never, args: never) => unknown,
): (replaced: AnyFunction) => AnyFunction {
  return (replaced) =>
    function (...args: unknown[]) {
      const result = replaced.apply(this, args);
      return current.iteration === null ? result : overwrite(current.iteration, result as never, args as never);
    };
}

/** Gives `sync` a callback form, which completes in a later step as the thread pool's would. */
function withCallback(api: string, sync: () => AnyFunction): (replaced: AnyFunction) => AnyFunction {
  return (replaced) =>
    function (...args: unknown[]) {
      const { iteration } = current;
      if (iteration === null) return replaced.apply(this, args);
      if (typeof args.at(-1) !== 'function') return api === 'randomFill' ? replaced.apply(this, args) : sync()(...args);
      const callback = AsyncResource.bind(args.pop() as AnyFunction);
      const result = sync()(...args);
      iteration.post(Timing.Callback, {
        fire: () => callback(api === 'randomInt' ? undefined : null, result),
        describe: () => `crypto.${api} completes`,
        label: () => `crypto.${api}`,
      });
    };
}

type Bytes = ArrayBufferView | ArrayBuffer;

function fill(iteration: Iteration, target: Bytes, [, offset = 0, size]: [unknown, number?, number?]): Bytes {
  const whole = ArrayBuffer.isView(target)
    ? new Uint8Array(target.buffer, target.byteOffset, target.byteLength)
    : new Uint8Array(target);
  const width = (target as Uint8Array).BYTES_PER_ELEMENT ?? 1;
  iteration.entropy.fill(whole.subarray(offset * width, size === undefined ? undefined : (offset + size) * width));
  return target;
}

function fillWhole(iteration: Iteration, target: Bytes): Bytes {
  return fill(iteration, target, [target]);
}

function uuid(iteration: Iteration): string {
  const bytes = Buffer.alloc(16);
  iteration.entropy.fill(bytes);
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  return bytes.toString('hex').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

function integer(iteration: Iteration, _result: number, args: [number, number?]): number {
  const [min, max] = args[1] === undefined ? [0, args[0]] : [args[0], args[1]];
  return min + Math.floor(iteration.entropy.fraction('crypto.randomInt()') * (max - min));
}

export function patchRandomness(globals: (typeof globalThis)[]): void {
  for (const global of globals) {
    patch(global.Math, 'random', (random) => () => {
      return current.iteration === null ? random() : current.iteration.entropy.fraction('Math.random()');
    });
  }

  patch(crypto, 'randomFillSync', overwriting(fill));
  patch(
    crypto,
    'randomFill',
    withCallback('randomFill', () => crypto.randomFillSync),
  );
  patch(crypto, 'randomBytes', (replaced) =>
    withCallback('randomBytes', () => overwriting(fillWhole)(replaced))(replaced),
  );
  patch(crypto, 'randomInt', (replaced) => withCallback('randomInt', () => overwriting(integer)(replaced))(replaced));
  patch(crypto, 'randomUUID', overwriting(uuid));
  // `crypto.getRandomValues` cannot be replaced, but calls this one.
  const webCrypto = Object.getPrototypeOf(crypto.webcrypto) as typeof crypto.webcrypto;
  patch(webCrypto, 'getRandomValues', overwriting(fillWhole));
  patch(webCrypto, 'randomUUID', overwriting(uuid));
}
