import type { Node } from '@babel/types';
import type { Argument } from './plan.js';
import type { Scope } from './scope.js';
import type { Outcome } from './stand-ins.js';

/** What the walk has learned about the function, or the top level, that it is in. */
export class Body {
  /** It awaits, builds a promise, or starts other async work, so it is real logic and no stand-in. */
  waits = false;
  /** It can throw or return nothing, where a delayed call could only return a promise. */
  leavesWithoutPromise = false;
  /** It has an `await` of its own. */
  awaits = false;
  readonly outcomes: Outcome[] = [];

  constructor(
    readonly node: Node,
    readonly scope: Scope,
    /** `compiled` is an async function that has become a generator, in which `yield` means `await`. */
    readonly kind: 'sync' | 'async' | 'generator' | 'compiled',
    /** What the hooks inside it get as their frame. */
    readonly frame: Argument,
    /** Whether it is the argument of `new Promise`. */
    readonly isExecutor = false,
  ) {}
}
