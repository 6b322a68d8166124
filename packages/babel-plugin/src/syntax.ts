import type { CallExpression, Function as FunctionNode, Node, OptionalCallExpression } from '@babel/types';

export type Call = CallExpression | OptionalCallExpression;
export type { FunctionNode };

/** Where a node hangs in the tree: a property of its parent, or an index in one of the parent's lists. */
export interface Slot {
  readonly holder: object;
  readonly key: string | number;
}

export const slot = (holder: object, key: string | number): Slot => ({ holder, key });
export const nodeIn = ({ holder, key }: Slot): Node => (holder as Record<string | number, Node>)[key];

const NOT_CHILDREN = new Set(['loc', 'extra', 'leadingComments', 'innerComments', 'trailingComments']);

type Visit = (child: Node, holder: object, key: string | number) => void;

function visitList(list: readonly (Node | null)[], visit: Visit): void {
  for (let index = 0; index < list.length; index++) {
    const child = list[index];
    if (child?.type) visit(child, list, index);
  }
}

/** Reads the children off the node itself, so that it needs no table that differs between Babel versions. */
export function forEachChild(node: Node, visit: Visit): void {
  // Most nodes are of these few types, and naming their children halves the time of a walk.
  switch (node.type) {
    case 'Identifier':
    case 'ThisExpression':
      return;
    case 'MemberExpression':
      visit(node.object, node, 'object');
      return visit(node.property, node, 'property');
    case 'CallExpression':
    case 'NewExpression':
      visit(node.callee, node, 'callee');
      return visitList(node.arguments, visit);
    case 'ExpressionStatement':
      return visit(node.expression, node, 'expression');
    case 'BlockStatement':
      return visitList(node.body, visit);
    case 'VariableDeclaration':
      return visitList(node.declarations, visit);
    case 'VariableDeclarator':
      visit(node.id, node, 'id');
      return node.init ? visit(node.init, node, 'init') : undefined;
    case 'AssignmentExpression':
    case 'BinaryExpression':
    case 'LogicalExpression':
      visit(node.left, node, 'left');
      return visit(node.right, node, 'right');
    case 'AwaitExpression':
    case 'ReturnStatement':
    case 'UnaryExpression':
      return node.argument ? visit(node.argument, node, 'argument') : undefined;
  }
  for (const key in node) {
    const value = (node as unknown as Record<string, Node | (Node | null)[] | null>)[key];
    if (typeof value !== 'object' || value === null || NOT_CHILDREN.has(key)) continue;
    if (Array.isArray(value)) visitList(value, visit);
    else if (typeof value.type === 'string') visit(value, node, key);
  }
}

/** Whether the node, or anything inside it, passes the test. */
export function contains(root: Node, test: (node: Node) => boolean): boolean {
  const pending = [root];
  const add = (child: Node): void => void pending.push(child);
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (test(node)) return true;
    forEachChild(node, add);
  }
  return false;
}

export function isFunction(node: Node): node is FunctionNode {
  switch (node.type) {
    case 'FunctionDeclaration':
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
    case 'ObjectMethod':
    case 'ClassMethod':
    case 'ClassPrivateMethod':
      return true;
    default:
      return false;
  }
}

export const isCall = (node: Node): node is Call =>
  node.type === 'CallExpression' || node.type === 'OptionalCallExpression';

/** The expression inside a type assertion or parentheses, which leave no trace at run time. */
export function innerOf(node: Node): Node | undefined {
  switch (node.type) {
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
    case 'TSTypeAssertion':
    case 'TSInstantiationExpression':
    case 'TypeCastExpression':
    case 'ParenthesizedExpression':
      return node.expression;
    default:
      return undefined;
  }
}

/** The expression that gives this one its value: `b` in `(0, b)` and in `b as T`. */
export function valueOf(node: Node): Node {
  const inner = node.type === 'SequenceExpression' ? node.expressions.at(-1) : innerOf(node);
  return inner ? valueOf(inner) : node;
}

/** The name that a property key stands for, if that is known without running the code. */
export function keyName(key: Node, computed: boolean | null | undefined): string | undefined {
  if (key.type === 'StringLiteral') return key.value;
  if (key.type === 'PrivateName') return `#${key.id.name}`;
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

/** The two halves of `object.name` and `object['name']`. */
export function memberOf(node: Node): { object: Node; name: string } | undefined {
  if (node.type !== 'MemberExpression' && node.type !== 'OptionalMemberExpression') return undefined;
  const name = keyName(node.property, node.computed);
  return name === undefined ? undefined : { object: node.object, name };
}

/** `f` for both `f` and `a.b.f`. */
export function lastName(node: Node): string | undefined {
  const value = valueOf(node);
  return value.type === 'Identifier' ? value.name : memberOf(value)?.name;
}

export function isNothing(node: Node): boolean {
  return (
    node.type === 'NullLiteral' ||
    (node.type === 'Identifier' && node.name === 'undefined') ||
    (node.type === 'UnaryExpression' && node.operator === 'void')
  );
}

/** The argument of a dynamic `import()`, which Babel 7 parses as a call and Babel 8 as a node of its own. */
export function importedBy(node: Node): Node | undefined {
  if (node.type === 'ImportExpression') return node.source;
  return node.type === 'CallExpression' && node.callee.type === 'Import' ? node.arguments[0] : undefined;
}
