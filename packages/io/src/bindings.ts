import { type AnyFunction, real } from '../../runtime/dist/index.js';

/** An object of Node's native layer, which has no published types. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Native = Record<string | symbol, any>;

/**
 * One of the native modules beneath Node's JavaScript. Heddle steps in here because all that lies above then stays
 * Node's own: the checks of arguments, the errors, the streams, and the functions that libraries captured long ago.
 */
export function binding(name: string): Native {
  const process = real.process as unknown as { binding: AnyFunction; noDeprecation?: boolean };
  const wasQuiet = process.noDeprecation;
  if (!wasQuiet) process.noDeprecation = true;
  try {
    return process.binding(name);
  } finally {
    if (!wasQuiet) delete process.noDeprecation;
  }
}

/** The symbol with this description under which Node keeps a private field on `object` or its prototypes. */
export function symbolOn(object: object, description: string): symbol | undefined {
  for (let holder = object; holder !== null; holder = Object.getPrototypeOf(holder)) {
    const found = Object.getOwnPropertySymbols(holder).find((symbol) => symbol.description === description);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** Gives `object` a plain property, whatever its prototypes say about that name. */
export function assign(object: object, name: string, value: unknown): void {
  Object.defineProperty(object, name, { value, writable: true, configurable: true, enumerable: true });
}

let ownerKey: symbol | undefined;

/** The socket or server that a handle belongs to. */
export function ownerOf(handle: Native): Native | undefined {
  ownerKey ??= symbolOn(handle, 'owner_symbol');
  return ownerKey && handle[ownerKey];
}

export function setOwner(handle: Native, owner: object): void {
  handle[ownerKey!] = owner;
}
