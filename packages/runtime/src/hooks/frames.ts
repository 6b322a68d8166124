import { Frame } from '../activity.js';
import { cancel, never } from '../cancellation.js';
import { current } from '../current.js';
import type { AnyFunction } from '../shims/patch.js';
import type { Site } from '../site.js';
import { holdResult, provedLogic } from './stand-in.js';

/** The hooks that follow an async function through its life, and so keep `current.activity` right. */

export function enter(site: Site): Frame {
  const iteration = current.iteration!;
  const frame = new Frame(iteration, current.activity, site);
  current.activity = frame;
  if (iteration.nextLogic !== null) {
    if (site.isStandIn) frame.isLogic = isCallOf(iteration.nextLogic, site);
    iteration.nextLogic = null;
  }
  iteration.recorder?.entered(frame);
  return frame;
}

/** Whether the first frame after a call of `fn` is its own. Once `async` is compiled away, only the name tells. */
function isCallOf(fn: AnyFunction, site: Site): boolean {
  return fn.constructor.name === 'AsyncFunction' || (fn.name !== '' && site.name.split('.').at(-1) === fn.name);
}

/** Whatever the frame started last, while it worked out the operand, is what it waits for. */
export function suspend(frame: Frame, site: Site): void {
  const child = frame.lastChild;
  if (child !== null && site.kind !== 'yield') {
    child.joined = true;
    child.awaitedAt = site;
  }
  frame.waitingAt = site;
  frame.iteration.recorder?.suspended(frame);
  current.activity = frame.outer ?? frame.iteration.stepActivity;
}

function isOver(frame: Frame): boolean {
  return frame.cancelled || frame.iteration.outcome !== null || (frame.scope !== null && frame.scope.crashed);
}

/** The frame runs again, if it was suspended. Throws if it must not. */
export function resume(frame: Frame): void {
  const { iteration, waitingAt } = frame;
  if (waitingAt !== null) {
    frame.waitingAt = frame.lastChild = null;
    frame.hasResumed = true;
    if (frame.site.kind !== 'generator') frame.outer = null;
    if (current.iteration !== iteration) iteration.owns(waitingAt);
    else {
      iteration.tick();
      if (frame.outer !== null && current.activity !== frame) frame.outer = current.activity;
      current.activity = frame;
    }
    if (iteration.recorder !== null && !isOver(frame)) iteration.recorder.resumed(frame, waitingAt);
  }
  if (isOver(frame)) cancel(frame);
}

/** The frame returns `value`. */
export function result(frame: Frame, value: unknown): void {
  if (!isThenable(value)) return;
  if (frame.lastChild !== null) frame.lastChild.joined = true;
  if (frame.isStandIn) provedLogic(frame);
}

function isThenable(value: unknown): boolean {
  // `in` runs no getter, so the user's code sees no extra reading of `then`.
  return ((typeof value === 'object' && value !== null) || typeof value === 'function') && 'then' in value;
}

/** The frame's body has ended. Returns whether the function must await `frame.gate` before it settles. */
export function exit(frame: Frame): boolean {
  const { iteration } = frame;
  // Still suspended means that an `await` has thrown.
  const awaitThrew = frame.waitingAt !== null;
  if (awaitThrew) {
    try {
      resume(frame);
    } catch {
      // It is over, which is handled next.
    }
  }
  const held = !isOver(frame) && frame.isStandIn && holdResult(frame);
  const over = !held && isOver(frame);
  if (over) frame.gate = never();
  if (current.iteration === iteration) {
    iteration.recorder?.exited(frame, awaitThrew);
    // After a resumption, what runs next is whoever waited for this frame; `.then` callbacks carry its task on.
    const carriesOn = frame.hasResumed && !held && !over && frame.site.kind !== 'generator';
    frame.passesOn = true;
    frame.lastChild = null;
    current.activity = carriesOn ? frame : (frame.outer ?? iteration.stepActivity);
  }
  return held || over;
}
