import type { Node } from '@babel/types';
import type { Scope } from './scope.js';
import { contains, isCall, isFunction, lastName, memberOf, valueOf } from './syntax.js';

/** The methods by which Puppeteer and Playwright run a function in a browser. */
const EVALUATES = /^(evaluate(Handle|All|OnNewDocument)?|\$\$?eval|waitForFunction|addInitScript)$/;

/** The children of this node that are turned into strings. */
function stringifiedBy(node: Node): Node[] {
  if (node.type === 'TemplateLiteral') return node.expressions;
  if (node.type === 'BinaryExpression') return node.operator === '+' ? [node.left, node.right] : [];
  if (!isCall(node)) return [];
  const member = memberOf(node.callee);
  if (member?.name === 'toString') return [member.object];
  if (!member) return lastName(node.callee) === 'String' ? node.arguments : [];
  return EVALUATES.test(member.name) && /page|frame|locator/i.test(lastName(member.object) ?? '') ? node.arguments : [];
}

/**
 * Finds the functions that are only ever used as text, as a worker's source is. They run where the header is not, so
 * they can have no hooks.
 */
export class SentAsText {
  readonly #functions = new Map<Node, { uses: Set<Node>; name?: string; scope?: Scope }>();

  /** Shown every expression that could turn a child into a string. */
  note(node: Node, scope: Scope): void {
    for (const use of stringifiedBy(node).map(valueOf)) {
      const binding = use.type === 'Identifier' ? scope.lookUp(use.name) : undefined;
      const fn = binding?.value ?? use;
      if (!isFunction(fn)) continue;
      if (!this.#functions.has(fn))
        this.#functions.set(fn, { uses: new Set(), name: lastName(use), scope: binding?.scope });
      this.#functions.get(fn)!.uses.add(use);
    }
  }

  found(): Node[] {
    return [...this.#functions].flatMap(([fn, { uses, name, scope }]) => {
      const isOutside = (node: Node): boolean => node.start! >= fn.end! || node.end! <= fn.start!;
      // A function declaration holds its own name; `const name = ...` has it outside.
      let others = fn.type === 'FunctionDeclaration' ? 0 : -1;
      const isOtherUse = (node: Node): boolean =>
        node.type === 'Identifier' && node.name === name && !uses.has(node) && isOutside(node) && ++others > 0;
      const isExported = (node: Node): boolean => node.type.startsWith('Export') && !isOutside(node);
      return scope && contains(scope.node, (node) => isOtherUse(node) || isExported(node)) ? [] : [fn];
    });
  }
}
