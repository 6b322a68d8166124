import type { Node } from '@babel/types';
import { originOf } from './origin.js';
import type { Scope } from './scope.js';
import { innerOf, isCall, isFunction, keyName, lastName, memberOf, nodeIn, slot, valueOf } from './syntax.js';
import type { Call, FunctionNode, Slot } from './syntax.js';

/** One of the expressions that a function may return. */
export interface Outcome {
  slot: Slot;
  scope: Scope;
}

/** Splits a returned expression into the branches that give it its value. */
export function outcomesOf(place: Slot, scope: Scope): Outcome[] {
  const node = nodeIn(place);
  if (innerOf(node)) return outcomesOf(slot(node, 'expression'), scope);
  if (node.type === 'SequenceExpression') return outcomesOf(slot(node.expressions, node.expressions.length - 1), scope);
  if (node.type !== 'ConditionalExpression') return [{ slot: place, scope }];
  return [...outcomesOf(slot(node, 'consequent'), scope), ...outcomesOf(slot(node, 'alternate'), scope)];
}

/** Whether the node is a call of `Promise.resolve` or of `Promise.reject`. */
export function settlesAtOnce(node: Node, scope: Scope): 'resolve' | 'reject' | undefined {
  if (node.type !== 'CallExpression' || node.arguments[0]?.type === 'SpreadElement') return undefined;
  const method = memberOf(node.callee)?.name;
  if (method !== 'resolve' && method !== 'reject') return undefined;
  return originOf(node.callee, scope) === `Promise.${method}` ? method : undefined;
}

const MAKES_PLAIN_VALUE =
  /^(structuredClone|String|Number|Boolean|BigInt|Array(\.from)?|Map|Set|Date(\.now)?|\w*Error|Buffer\.\w+|(JSON|Math)\.\w+|Object\.(keys|values|entries))$/;

/** Whether an expression's value is sure not to be a promise. */
export function isPlain(expression: Node, scope: Scope): boolean {
  const node = valueOf(expression);
  switch (node.type) {
    case 'ArrayExpression':
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
    case 'BinaryExpression':
    case 'UnaryExpression':
    case 'UpdateExpression':
      return true;
    case 'Identifier':
      return node.name === 'undefined';
    case 'ObjectExpression':
      return node.properties.every((p) => p.type === 'SpreadElement' || keyName(p.key, p.computed) !== 'then');
    case 'ConditionalExpression':
      return isPlain(node.consequent, scope) && isPlain(node.alternate, scope);
    case 'LogicalExpression':
      return isPlain(node.left, scope) && isPlain(node.right, scope);
    case 'AssignmentExpression':
      return node.operator === '=' ? isPlain(node.right, scope) : !/^(\|\||&&|\?\?)=$/.test(node.operator);
    case 'CallExpression':
    case 'NewExpression':
      return MAKES_PLAIN_VALUE.test(originOf(node.callee, scope) ?? '');
    default:
      return node.type.endsWith('Literal');
  }
}

/** Whether every way through a statement ends in `return value`. */
export function alwaysReturns(statement: Node | null | undefined): boolean {
  switch (statement?.type) {
    case 'ReturnStatement':
      return true;
    case 'BlockStatement':
      return statement.body.some(alwaysReturns);
    case 'IfStatement':
      return alwaysReturns(statement.consequent) && alwaysReturns(statement.alternate);
    case 'TryStatement':
      return alwaysReturns(statement.block) && (!statement.handler || alwaysReturns(statement.handler.body));
    case 'SwitchStatement':
      return (
        statement.cases.some(({ test }) => !test) &&
        statement.cases.every(
          ({ consequent }, index, { length }) =>
            consequent.some(alwaysReturns) || (consequent.length === 0 && index < length - 1),
        )
      );
    default:
      return false;
  }
}

const TAKES_TEST = /^([fx]?(it|test|describe)|specify|suite|(before|after)(Each|All)?|check|explore|scenario)$/;
const TAKES_LOGIC = new Set([
  ...['on', 'once', 'addListener', 'prependListener', 'prependOnceListener', 'addEventListener', 'subscribe'],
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
  const root = rootName(parent.callee);
  // As in `it.only(...)`, `test.each(rows)(...)` and `assert.rejects(...)`.
  return /^(it|test|describe|assert)$/.test(root);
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
  const callee = valueOf(call.callee);
  const member = memberOf(callee);
  const target =
    callee.type === 'Identifier'
      ? scope.lookUp(callee.name)?.value
      : member?.object.type === 'ThisExpression'
        ? methodNamed(member.name, scope)
        : callee;
  return target !== undefined && isFunction(target) && target.async === true && !target.generator;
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

/** Getters and constructors are read as values, not called as operations. */
export const isCallable = (fn: FunctionNode): boolean => !fn.generator && (!('kind' in fn) || fn.kind === 'method');
