import * as runtime from '../../runtime/dist/index.js';
import type { Cell } from './cell.js';
import type { Envelope } from './inbox.js';

// Each use of a named import is a call of a getter, and these are used for every event.
const { DEFAULT_EVENT, isEvent, show, WILDCARD } = runtime;

/** A breach of the rules. `onError` is not asked about it: no outcome but failure would be safe. */
export class Misuse extends Error {}

/** An event that was sent with `mustHandle` never will be. */
export class MustHandleError extends Error {
  constructor(cell: Cell, { event, sender }: Envelope, fate: string) {
    const state = cell.isMachine && cell.machine ? ` in state '${cell.machine.top.name}'` : '';
    super(`'${event.type}'${sender ? ` from ${sender.ref}` : ''} must be handled, but ${cell.title} ${fate}${state}.`);
  }
}

/** Who made a mistake. Null stands for code outside any actor. */
export function subjectOf(cell: Cell | null): string {
  return cell === null ? 'The program' : cell.whereabouts;
}

export function checkEvent(cell: Cell | null, verb: string, event: unknown): void {
  if (!isEvent(event) || event.type === WILDCARD || event.type === DEFAULT_EVENT) throw badEvent(cell, verb, event);
}

function badEvent(cell: Cell | null, verb: string, event: unknown): Misuse {
  const deed = `${subjectOf(cell)} ${verb}`;
  if (isEvent(event)) return new Misuse(`${deed} an event of the type '${event.type}', which is reserved.`);
  const rule = "An event is an object with a string `type`, such as { type: 'ping' }.";
  return new Misuse(`${deed} ${show(event)}, which is no event. ${rule}`);
}
