import type { Node } from '@babel/types';
import { originOf } from './origin.js';
import type { Scope } from './scope.js';
import { innerOf, keyName, memberOf, nodeIn, slot, valueOf } from './syntax.js';
import type { FunctionNode, Slot } from './syntax.js';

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

/** Getters and constructors are read as values, not called as operations. */
export const isCallable = (fn: FunctionNode): boolean => !fn.generator && (!('kind' in fn) || fn.kind === 'method');
