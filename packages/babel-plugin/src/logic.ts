import type { Node } from '@babel/types';
import type { Scope } from './scope.js';
import {
  innerOf,
  isCall,
  isFunction,
  keyName,
  lastName,
  memberOf,
  valueOf,
  type Call,
  type FunctionNode,
} from './syntax.js';

// The signs that a function which cannot wait is real logic all the same, and would give a false alarm if delayed.

const TAKES_TEST = /^([fx]?(it|test|describe)|specify|suite|(before|after)(Each|All)?|check|explore|scenario)$/;
const TAKES_LISTENER = new Set([
  'on',
  'once',
  'addListener',
  'prependListener',
  'prependOnceListener',
  'addEventListener',
  'subscribe',
]);
const TAKES_LOGIC = new Set([
  ...TAKES_LISTENER,
  ...['setTimeout', 'setInterval', 'setImmediate', 'nextTick', 'queueMicrotask', 'then', 'catch', 'finally'],
  ...['forEach', 'map', 'flatMap', 'reduce', 'Promise', 'expect', 'doesNotReject', 'eventually'],
]);

/**
 * Whether the place where a function is written shows that it stands for no I/O: it is a test, a listener, a
 * continuation or a loop's body, or it is called on the spot. Its caller counts on it to run at once.
 */
export function isUsedAsLogic(lineage: readonly Node[], depth: number): boolean {
  const parent = lineage[depth - 1];
  if (innerOf(parent)) return isUsedAsLogic(lineage, depth - 1);
  if (!isCall(parent) && parent.type !== 'NewExpression') return false;
  if (parent.callee === lineage[depth]) return true;
  const name = lastName(parent.callee) ?? '';
  if (TAKES_LOGIC.has(name) || TAKES_TEST.test(name)) return true;
  // node:test's `test.mock.fn(...)` takes a mock.
  if (lastName(memberOf(parent.callee)?.object ?? parent.callee) === 'mock') return false;
  // As in `it.only(...)`, `test.each(rows)(...)` and `assert.rejects(...)`.
  return /^(it|test|describe|assert)$/.test(rootName(parent.callee));
}

function rootName(callee: Node): string {
  const inner = isCall(callee) ? callee.callee : memberOf(callee)?.object;
  if (inner) return rootName(inner);
  return callee.type === 'Identifier' ? callee.name : '';
}

/** Whether a call sets off async work that its caller does not hand on, which is something that no mock does. */
export function startsWork(call: Call, parent: Node, scope: Scope): boolean {
  if (parent.type !== 'ExpressionStatement' && !(parent.type === 'UnaryExpression' && parent.operator === 'void')) {
    return false;
  }
  const target = functionNamedBy(call.callee, scope);
  return target?.async === true && !target.generator;
}

/** The function that a call such as `events.on('data', this.onData.bind(this))` adds as a listener. */
export function listenerAddedBy(call: Call, method: string, scope: Scope): FunctionNode | undefined {
  if (!TAKES_LISTENER.has(method)) return undefined;
  const listener = call.arguments[1] ?? call.arguments[0];
  const bound = listener && isCall(listener) ? memberOf(listener.callee) : undefined;
  return listener && functionNamedBy(bound?.name === 'bind' ? bound.object : listener, scope);
}

function functionNamedBy(expression: Node, scope: Scope): FunctionNode | undefined {
  const node = valueOf(expression);
  const member = memberOf(node);
  let target: Node | undefined = node;
  if (node.type === 'Identifier') target = scope.lookUp(node.name)?.value;
  else if (member?.object.type === 'ThisExpression') target = methodNamed(member.name, scope);
  return target && isFunction(target) ? target : undefined;
}

const methods = new WeakMap<Node, Map<string | undefined, Node>>();

function methodNamed(name: string, scope: Scope): Node | undefined {
  const { node, parent } = scope;
  if (node.type !== 'ClassExpression' && node.type !== 'ClassDeclaration') return parent && methodNamed(name, parent);
  if (!methods.has(node)) {
    const members = node.body.body.filter((m) => m.type === 'ClassMethod' || m.type === 'ClassPrivateMethod');
    methods.set(node, new Map(members.map((method) => [keyName(method.key, method.computed), method])));
  }
  return methods.get(node)!.get(name);
}
