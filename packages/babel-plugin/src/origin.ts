import type { Node } from '@babel/types';
import type { Binding, Scope } from './scope.js';
import { forEachChild, importedBy, isCall, lastName, memberOf, valueOf } from './syntax.js';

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
  if (member) {
    const { object, name } = member;
    const isTimer = name === 'setTimeout' || name === 'scheduler';
    return propertyOf(
      originOf(object, scope, links + 1) ?? (isTimer ? assignedModule(object, scope) : undefined),
      name,
    );
  }
  if (node.type === 'TSExternalModuleReference') return moduleNamed(node.expression);
  if (node.type === 'AwaitExpression') return moduleNamed(importedBy(node.argument));
  if (!isCall(node) || node.arguments.length === 0) return undefined;

  const [first] = node.arguments;
  const loaded = loadedModule(node);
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

/** Bundlers rename both `require` and the interop function that they put around it, so only the argument tells. */
function loadedModule(node: Node): string | undefined {
  const first = isCall(node) ? node.arguments[0] : undefined;
  return moduleNamed(first && isCall(first) ? first.arguments[0] : first);
}

const assignments = new WeakMap<Scope, Map<string, string>>();

/** The module in a variable that is declared first and assigned later, as in a bundle's lazily run modules. */
function assignedModule(variable: Node, from: Scope): string | undefined {
  const scope = variable.type === 'Identifier' ? from.lookUp(variable.name)?.scope : undefined;
  if (!scope) return undefined;
  if (!assignments.has(scope)) {
    const modules = new Map<string, string>();
    const visit = (node: Node): void => {
      if (node.type === 'AssignmentExpression' && node.left.type === 'Identifier') {
        const loaded = loadedModule(node.right);
        if (loaded) modules.set(node.left.name, loaded);
      }
      forEachChild(node, visit);
    };
    visit(scope.node);
    assignments.set(scope, modules);
  }
  return assignments.get(scope)!.get(lastName(variable)!);
}

function moduleNamed(name: Node | undefined): string | undefined {
  return name?.type === 'StringLiteral' ? MODULES.get(name.value.replace(/^node:/, '')) : undefined;
}
