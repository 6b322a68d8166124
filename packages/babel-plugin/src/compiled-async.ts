import type { Node } from '@babel/types';
import type { Scope } from './scope.js';
import { contains, isCall, isFunction, isNothing, lastName, valueOf, type FunctionNode } from './syntax.js';

/** The functions that tsc, esbuild, Babel and SWC run a generator with, where the target has no `async`. */
const DRIVER_NAME = /^_*(awaiter|async|asyncToGenerator|async_to_generator)(\$?\d+)?$/;
const MAX_MINIFIED_NAME = 2;
const MAX_DRIVER_LENGTH = 1500;

const drivers = new WeakMap<Node, boolean>();

/** Knows a driver by what it does, for minified code: it makes a promise, and calls a generator's `next` and `throw`. */
function looksLikeDriver(definition: Node): boolean {
  let known = drivers.get(definition);
  if (known === undefined) {
    const mentions = (word: string): boolean =>
      contains(definition, (node) => (node.type === 'StringLiteral' ? node.value : lastName(node)) === word);
    known =
      definition.end! - definition.start! < MAX_DRIVER_LENGTH &&
      ['throw', 'next', 'Promise'].every(mentions) &&
      !mentions('asyncIterator');
    drivers.set(definition, known);
  }
  return known;
}

/** Whether this generator is the body of an async function that a compiler has taken apart. */
export function isCompiledAsync(fn: FunctionNode, parent: Node, scope: Scope): boolean {
  if (!fn.generator || fn.async || !isCall(parent) || parent.arguments.at(-1) !== fn) return false;
  const callee = valueOf(parent.callee);
  const name = lastName(callee.type === 'MemberExpression' && lastName(callee) === 'default' ? callee.object : callee);
  if (DRIVER_NAME.test(name ?? '')) return true;

  const binding = callee.type === 'Identifier' ? scope.lookUp(callee.name) : undefined;
  if (binding?.value && !binding.imported && looksLikeDriver(binding.value)) return true;
  // That leaves a minified driver from another chunk, known only by its arguments: four for tsc's, three for esbuild's.
  if (fn.type !== 'FunctionExpression' || fn.id || (name ?? '').length > MAX_MINIFIED_NAME) return false;
  const [self, ...rest] = parent.arguments;
  if (self.type !== 'ThisExpression' && !isNothing(self)) return false;
  if (rest.length === 3) return isNothing(rest[1]);
  return rest.length === 2 && binding?.imported === true && !contains(fn, isAwaitOfAsyncGenerator);
}

/** The driver of an async generator takes three arguments too. There esbuild writes `yield new __await(x)`. */
const isAwaitOfAsyncGenerator = (node: Node): boolean =>
  node.type === 'YieldExpression' &&
  node.argument?.type === 'NewExpression' &&
  lastName(node.argument.callee) !== 'Promise';

/**
 * Whether this node defines a driver. A driver plays the engine's part, so its `then` and `catch` get no hooks: the
 * generator's own hooks say all there is to say.
 */
export function definesDriver(node: Node): boolean {
  if (node.type === 'FunctionDeclaration') return node.params.length > 0 && isDriver(node.id, node);
  if (node.type === 'VariableDeclarator') return isDriver(node.id, node.init);
  return node.type === 'AssignmentExpression' && isDriver(node.left, node.right);
}

function isDriver(id: Node | null | undefined, value: Node | null | undefined): boolean {
  const fn = value?.type === 'LogicalExpression' ? value.right : value;
  if (!id || !fn || !isFunction(fn) || fn.async) return false;
  const name = lastName(id) ?? 'unnamed';
  if (name === 'asyncGeneratorStep') return true;
  // The name alone could be the user's, and so could a longer name on a function that looks the part.
  const minified = name.length <= MAX_MINIFIED_NAME && fn.params.length >= 3;
  return (minified || DRIVER_NAME.test(name)) && looksLikeDriver(fn);
}
