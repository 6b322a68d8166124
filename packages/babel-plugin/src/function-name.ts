import type { Node } from '@babel/types';
import type { SiteTable } from './sites.js';
import { innerOf, isCall, isFunction, keyName, lastName, memberOf } from './syntax.js';

/**
 * The name that a reader knows a function by, as `Class.method`; empty if it has none.
 * `lineage` runs from the program down to the node, which is at `depth`.
 */
export function functionName(lineage: readonly Node[], depth: number, table: SiteTable): string {
  const node = lineage[depth];
  const parent = lineage[depth - 1];
  const nameAt = (at: number): string => functionName(lineage, at, table);
  const within = (owner: string, key = ''): string => (owner && key ? `${owner}.${key}` : key);
  const written = (id: Node): string => (id.type === 'Identifier' ? (table.originalName(id) ?? id.name) : '');

  switch (node.type) {
    case 'ObjectMethod':
    case 'ObjectProperty': {
      // One level of owner is enough: `db.get`, not `app.services.db.get`.
      const owner = nameAt(depth - 1).replace(/^.*\./, '');
      return within(owner, keyName(node.key, node.computed));
    }
    case 'ClassMethod':
    case 'ClassPrivateMethod':
    case 'ClassProperty':
    case 'ClassPrivateProperty':
      return within(nameAt(depth - 2), keyName(node.key, 'computed' in node && node.computed));
  }
  if ('id' in node && node.id) return written(node.id);

  switch (parent?.type) {
    case 'VariableDeclarator':
      return written(parent.id);
    case 'AssignmentPattern':
      return written(parent.left);
    case 'AssignmentExpression': {
      const member = memberOf(parent.left);
      if (!member) return written(parent.left);
      const prototype = memberOf(member.object);
      const owner = lastName(prototype?.name === 'prototype' ? prototype.object : member.object);
      return owner === 'exports' || owner === 'module' ? member.name : within(owner ?? '', member.name);
    }
    case 'ObjectProperty':
    case 'ClassProperty':
    case 'ClassPrivateProperty':
      return nameAt(depth - 1);
    case 'ExportDefaultDeclaration':
      return 'default';
    case undefined:
      return '';
  }
  // `get: jest.fn(async () => row)` is known as `get`.
  const isMock = isCall(parent) && /^(fn|fake|spy|callsFake|mockImplementation(Once)?)$/.test(lastName(parent.callee)!);
  const startsChain = memberOf(parent)?.object === node || (isCall(parent) && parent.callee === node);
  if (startsChain && (isCall(node) || memberOf(node))) return nameAt(depth - 1);
  return isMock || innerOf(parent) ? nameAt(depth - 1) : '';
}

/** The depth of what stands for a compiled async function in the source: the function around the driver's call. */
export function depthOfCompiledFunction(lineage: readonly Node[], generatorDepth: number): number {
  let depth = generatorDepth - 1;
  // Babel calls the driver's result at once in a method.
  while (isCall(lineage[depth - 1]) || lineage[depth - 1].type === 'MemberExpression') {
    const parent = lineage[depth - 1];
    if (isCall(parent) && parent.callee !== lineage[depth]) return depth;
    depth--;
  }
  if (lineage[depth - 1].type === 'ArrowFunctionExpression') return depth - 1;
  if (lineage[depth - 1].type === 'ReturnStatement' && isFunction(lineage[depth - 3])) return depth - 3;
  // Babel's `var get = (function () { var _ref = _asyncToGenerator(...); return function get() {...}; })()`.
  const [call, wrapper] = [lineage[depth - 5], lineage[depth - 4]];
  if (lineage[depth - 1].type === 'VariableDeclarator' && call && isCall(call) && call.callee === wrapper) {
    return depth - 5;
  }
  return depth;
}
