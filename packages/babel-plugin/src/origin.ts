import type { Node } from '@babel/types';
import type { Binding, Scope } from './scope.js';
import { importedBy, isCall, lastName, memberOf, valueOf } from './syntax.js';

const GLOBAL_OBJECT = 'globalThis';
const GLOBAL_ALIASES = new Set([GLOBAL_OBJECT, 'global', 'window', 'self']);
const MODULES = new Map([
  ['timers', 'timers'],
  ['timers/promises', 'timers.promises'],
  ['process', 'process'],
]);
/** No name of interest is further than this from its origin, and the bound ends `var a = b, b = a`. */
const MAX_LINKS = 12;

/**
 * What an expression refers to, followed through imports, `require`, aliases and destructuring: a global such as
 * `Promise.all`, or a member of Node's timers such as `timers.promises.setTimeout`. Undefined for anything else.
 */
export function originOf(expression: Node, scope: Scope, links = 0): string | undefined {
  if (links > MAX_LINKS) return undefined;
  const node = valueOf(expression);
  if (node.type === 'Identifier') {
    const binding = scope.lookUp(node.name);
    if (binding) return originOfBinding(binding, links + 1);
    return GLOBAL_ALIASES.has(node.name) ? GLOBAL_OBJECT : node.name;
  }
  const member = memberOf(node);
  if (member) return propertyOf(originOf(member.object, scope, links + 1), member.name);
  if (node.type === 'TSExternalModuleReference') return moduleNamed(node.expression);
  if (node.type === 'AwaitExpression') return moduleNamed(importedBy(node.argument));
  if (!isCall(node) || node.arguments.length === 0) return undefined;

  const [first] = node.arguments;
  // Bundlers rename both `require` and the interop function that they put around it, so only the argument tells.
  const loaded = moduleNamed(isCall(first) ? first.arguments[0] : first);
  if (loaded) return loaded;
  if (lastName(node.callee) !== 'promisify') return undefined;
  const timer = /^(?:timers\.)?(setTimeout|setImmediate)$/.exec(originOf(first, scope, links + 1) ?? '');
  return timer ? `timers.promises.${timer[1]}` : undefined;
}

function originOfBinding({ value, path, scope, imported }: Binding, links: number): string | undefined {
  if (!value) return undefined;
  return path.reduce(propertyOf, imported ? moduleNamed(value) : originOf(value, scope, links));
}

function propertyOf(origin: string | undefined, name: string): string | undefined {
  if (origin === undefined || name === 'default') return origin;
  return origin === GLOBAL_OBJECT ? name : `${origin}.${name}`;
}

function moduleNamed(name: Node | undefined): string | undefined {
  return name?.type === 'StringLiteral' ? MODULES.get(name.value.replace(/^node:/, '')) : undefined;
}
