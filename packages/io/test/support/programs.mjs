// What the programs in ../programs have in common.
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** An error as plain data, without its port. */
export function described(error) {
  const { name, code, errno, syscall, path, dest, address, message } = error;
  const cause = error.cause instanceof Error ? described(error.cause) : undefined;
  const keys = Object.keys(error).sort();
  return { name, code, errno, syscall, path, dest, address, keys, cause, message: message.replace(/:\d{4,5}\b/g, '') };
}

/** The value that `work` gives, or its error and whether that was thrown at once. */
export async function outcome(work) {
  try {
    return await Promise.resolve(work()).catch(described);
  } catch (error) {
    return { thrown: described(error) };
  }
}

/** The arguments that the callback of `start` gets. */
export function calledBack(start) {
  let callback;
  const result = new Promise((resolve) => (callback = (...args) => resolve(args)));
  start(callback);
  return result.then((args) => args.map((arg) => (arg instanceof Error ? described(arg) : arg)));
}

/** Runs `program` with a function that gives paths in a new folder. The folder's name is taken out of the result. */
export async function inFolder(program) {
  const folder = await mkdtemp(join(tmpdir(), 'heddle-io-'));
  try {
    const result = await program((...names) => join(folder, ...names));
    return JSON.parse(JSON.stringify(result ?? null).replaceAll(folder, ''));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Runs `program` with the port of `server`. */
export async function serving(server, program, ...where) {
  await once(server.listen(...(where.length > 0 ? where : [0, '127.0.0.1'])), 'listening');
  try {
    return await program(server.address().port);
  } finally {
    server.closeAllConnections?.();
    await new Promise((resolve) => server.close(resolve));
  }
}

const EVENTS = ['open', 'connect', 'secureConnect', 'ready', 'end', 'finish', 'timeout', 'aborted', 'error', 'close'];

/** Resolves at 'close' to the order of a stream's events. Successive chunks count as one, since they may be cut anywhere. */
export function eventsOf(stream, { reads = true } = {}) {
  const log = [];
  if (reads) {
    stream.on('data', (chunk) => {
      if (log.at(-1)?.data === undefined) log.push({ data: '' });
      log.at(-1).data += chunk;
    });
  }
  for (const name of EVENTS) stream.on(name, (value) => log.push(value instanceof Error ? described(value) : name));
  return new Promise((resolve) => stream.on('close', () => resolve(log)));
}

/** The events of the first connection that `server` gets, on which `act` acts. */
export function firstConnection(server, act, name = 'connection') {
  return new Promise((resolve) => {
    server.once(name, (socket) => {
      resolve(eventsOf(socket));
      act?.(socket);
    });
  });
}
