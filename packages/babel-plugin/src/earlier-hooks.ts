import type { Node, Program } from '@babel/types';
import { EXEMPTS, HOOKS_KEY } from './header.js';
import { contains, forEachChild, isFunction, keyName, memberOf, valueOf } from './syntax.js';

/** What an earlier rewriting left in a file, which may since have been minified, or bundled with plain code. */
export interface EarlierHooks {
  /** The headers, the calls of hooks, their arguments, and all that holds a call. None of these gets a hook. */
  hooked: Set<Node>;
  /** A comment exempted some code. It may be gone, so nothing in the file is known to be plain. */
  exempts: boolean;
}

const HOOK = /^(enter|exit|start|mark|guard|resume|result|handler|at|join|imported|wait|iterate|standIn|mock)$/;

export function findEarlierHooks(program: Program, code: string): EarlierHooks {
  const found: EarlierHooks = { hooked: new Set(), exempts: false };
  if (code !== '' && !code.includes(HOOKS_KEY)) return found;

  const headers = new Set<string>();
  const calls: { header: string; hooked: Node }[] = [];
  const parents = new Map<Node, Node>();
  const visit = (node: Node): void => {
    if (node.type === 'StringLiteral' ? node.value === HOOKS_KEY : isKeyTemplate(node)) {
      let header = parents.get(node);
      while (header && !isFunction(header)) header = parents.get(header);
      const name = header && nameOf(header, parents.get(header));
      if (name && contains(header!, (inner) => isProperty(inner, 'sites'))) {
        headers.add(name);
        found.exempts ||= contains(header!, (inner) => isProperty(inner, EXEMPTS));
      }
    } else if (node.type === 'CallExpression') {
      const member = memberOf(node.callee);
      const object = member && HOOK.test(member.name) ? valueOf(member.object) : undefined;
      if (object?.type === 'CallExpression' && object.callee.type === 'Identifier' && object.arguments.length === 0) {
        // These two hide what their argument is for, so that it would pass for a plain import or for a stand-in.
        const hidesArgument = member!.name === 'imported' || member!.name === 'handler';
        calls.push({ header: object.callee.name, hooked: (hidesArgument && node.arguments.at(-1)) || node });
      }
    }
    forEachChild(node, (child) => {
      parents.set(child, node);
      visit(child);
    });
  };
  visit(program);

  for (const { header, hooked } of calls) {
    if (!headers.has(header)) continue;
    for (let node: Node | undefined = hooked; node && !found.hooked.has(node); node = parents.get(node)) {
      found.hooked.add(node);
    }
  }
  return found;
}

function nameOf(fn: Node, parent: Node | undefined): string | undefined {
  const id = fn.type === 'FunctionDeclaration' ? fn.id : parent?.type === 'VariableDeclarator' ? parent.id : undefined;
  return id?.type === 'Identifier' ? id.name : undefined;
}

const isKeyTemplate = (node: Node): boolean => node.type === 'TemplateElement' && node.value.raw === HOOKS_KEY;

const isProperty = (node: Node, name: string): boolean =>
  node.type === 'ObjectProperty' && keyName(node.key, node.computed) === name;
