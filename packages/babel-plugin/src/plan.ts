import type { BlockStatement, CallExpression, ForOfStatement, Node, YieldExpression } from '@babel/types';
import type { FunctionNode, Slot } from './syntax.js';

/** An argument of a hook: a site, the frame `f`, `mark(f)`, or `undefined` where there is no frame. */
export type Argument = number | 'frame' | 'mark' | 'none';

/** Replaces an expression `x` with `hook(...args, x)`. */
export interface Wrap {
  kind: 'wrap';
  slot: Slot;
  hook: 'resume' | 'wait' | 'iterate' | 'result' | 'handler' | 'at' | 'join' | 'imported';
  args: Argument[];
}

/** Puts the body of an async function between `enter` and `exit`. */
export interface Frame {
  kind: 'frame';
  fn: FunctionNode;
  site: number;
  standIn: boolean;
  /** `yield` where a compiler has turned the function into a generator. */
  suspend: 'await' | 'yield';
}

/** One change to the source; docs/rewritten-code.md shows the code of each. */
export type Edit =
  | Wrap
  | Frame
  | { kind: 'module-frame'; site: number }
  | { kind: 'stand-in'; fn: FunctionNode; site: number }
  | { kind: 'bare-yield'; node: YieldExpression; args: Argument[] }
  | { kind: 'guard'; block: BlockStatement; frame: Argument }
  /** `statement` is the loop with its labels, which have to stay next to it. */
  | { kind: 'for-await'; slot: Slot; statement: Node; loop: ForOfStatement; frame: Argument }
  | { kind: 'mock'; slot: Slot; call: CallExpression; method: string; site: number };

/**
 * All the changes to one file, as data, so that they can be made to its syntax tree or straight to its text.
 * Where two edits have the same extent, the inner one comes first.
 */
export interface Plan {
  edits: Edit[];
  /** The name of the header function. */
  hooks: string;
  /** The name of the frame variable. */
  frame: string;
  /** The header's source, on one line. It goes last in the file, where it moves none of the user's code. */
  header: string;
}
