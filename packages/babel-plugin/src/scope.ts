import type { Node, VariableDeclaration } from '@babel/types';
import { forEachChild, isFunction, keyName, type FunctionNode } from './syntax.js';

export interface Binding {
  readonly scope: Scope;
  /** The initial value: an expression, a function or class declaration, or an import's module name. */
  readonly value?: Node;
  /** The properties that a pattern or an import takes from the value. */
  readonly path: readonly string[];
  readonly imported?: boolean;
}

const HOLDS_STATEMENTS = /Statement$|^(SwitchCase|CatchClause|ExportNamedDeclaration)$/;

/** Visits the declarations in a body at any depth of blocks, without entering an expression or a function. */
function forEachDeclaration(body: Node, visit: (declaration: Node, parent: Node) => void): void {
  forEachChild(body, (child) => {
    if (child.type === 'VariableDeclaration' || child.type === 'FunctionDeclaration') visit(child, body);
    else if (child.type !== 'ExpressionStatement' && HOLDS_STATEMENTS.test(child.type))
      forEachDeclaration(child, visit);
  });
}

/** `path` is undefined for a name whose value is not a fixed property of the pattern's value. */
function forEachName(pattern: Node, path: string[] | undefined, visit: (name: string, path?: string[]) => void): void {
  switch (pattern.type) {
    case 'Identifier':
      return visit(pattern.name, path);
    case 'AssignmentPattern':
      return forEachName(pattern.left, path, visit);
    case 'RestElement':
      return forEachName(pattern.argument, undefined, visit);
    case 'TSParameterProperty':
      return forEachName(pattern.parameter, undefined, visit);
    case 'ArrayPattern':
      return pattern.elements.forEach((element) => element && forEachName(element, undefined, visit));
    case 'ObjectPattern':
      for (const property of pattern.properties) {
        const key = property.type === 'ObjectProperty' ? keyName(property.key, property.computed) : undefined;
        const target = property.type === 'ObjectProperty' ? property.value : property;
        forEachName(target, path && key !== undefined ? [...path, key] : undefined, visit);
      }
  }
}

export function opensScope(node: Node): boolean {
  switch (node.type) {
    case 'BlockStatement':
    case 'ForStatement':
    case 'ForInStatement':
    case 'ForOfStatement':
    case 'SwitchStatement':
    case 'CatchClause':
    case 'ClassDeclaration':
    case 'ClassExpression':
    case 'StaticBlock':
    case 'TSModuleBlock':
      return true;
    default:
      return false;
  }
}

/**
 * The names that one node declares. Unlike Babel's scopes, which index every reference up front at more than the cost
 * of parsing, a scope reads its declarations only when it is first asked for a name.
 */
export class Scope {
  #bindings: Map<string, Binding> | undefined;

  constructor(
    readonly node: Node,
    readonly parent?: Scope,
  ) {}

  lookUp(name: string): Binding | undefined {
    if (!this.#bindings) this.#read((this.#bindings = new Map()));
    return this.#bindings.get(name) ?? this.parent?.lookUp(name);
  }

  #read(bindings: Map<string, Binding>): void {
    const { node } = this;
    const declare = (pattern: Node | null | undefined, value?: Node | null): void => {
      if (!pattern) return;
      forEachName(pattern, [], (name, path) =>
        bindings.set(name, { scope: this, value: (path && value) || undefined, path: path ?? [] }),
      );
    };
    const declareAll = ({ declarations, declare: ambient }: VariableDeclaration): void => {
      if (!ambient) for (const { id, init } of declarations) declare(id, init);
    };
    const readStatement = (statement: Node): void => {
      switch (statement.type) {
        case 'VariableDeclaration':
          return statement.kind === 'var' ? undefined : declareAll(statement);
        case 'FunctionDeclaration':
        case 'ClassDeclaration':
        case 'TSEnumDeclaration':
          return declare(statement.id, statement);
        case 'TSImportEqualsDeclaration':
          return declare(statement.id, statement.moduleReference);
        case 'ExportNamedDeclaration':
        case 'ExportDefaultDeclaration':
        case 'SwitchCase':
          return forEachChild(statement, readStatement);
        case 'ImportDeclaration':
          for (const specifier of statement.specifiers) {
            const path = specifier.type === 'ImportSpecifier' ? [keyName(specifier.imported, false)!] : [];
            bindings.set(specifier.local.name, { scope: this, value: statement.source, path, imported: true });
          }
      }
    };

    if (node.type === 'FunctionExpression' || node.type === 'ClassExpression') declare(node.id, node);
    if (node.type === 'CatchClause') declare(node.param);
    if (isFunction(node)) node.params.forEach((parameter) => declare(parameter));
    const body = isFunction(node) ? node.body : node;
    if (isFunction(node) || /^(Program|StaticBlock|TSModuleBlock)$/.test(node.type)) {
      forEachDeclaration(body, (declaration) => {
        if (declaration.type === 'VariableDeclaration' && declaration.kind === 'var') declareAll(declaration);
      });
    }
    if (!isFunction(node) || body.type === 'BlockStatement') forEachChild(body, readStatement);
  }
}

function namesOfVar(declaration: Node): string[] {
  const names: string[] = [];
  if (declaration.type !== 'VariableDeclaration' || declaration.kind !== 'var') return names;
  for (const { id } of declaration.declarations) forEachName(id, undefined, (name) => names.push(name));
  return names;
}

/** In a block, a function declaration may not share its name with a `var` or another function, as it may in a body. */
export function canMoveIntoBlock({ body }: FunctionNode): boolean {
  if (body.type !== 'BlockStatement') return true;
  const functions = new Map<string, Node>();
  for (const statement of body.body) {
    if (statement.type === 'FunctionDeclaration') functions.set(statement.id!.name, statement);
  }
  let clash = false;
  if (functions.size > 0) {
    forEachDeclaration(body, (declaration) => {
      const names = declaration.type === 'FunctionDeclaration' ? [declaration.id!.name] : namesOfVar(declaration);
      clash ||= names.some((name) => (functions.get(name) ?? declaration) !== declaration);
    });
  }
  return !clash;
}

/** A `var` that repeats a parameter starts with the argument's value, but not once it is inside an inner function. */
export function canMoveIntoClosure({ params, body }: FunctionNode): boolean {
  const parameters = new Set(['arguments']);
  for (const parameter of params) forEachName(parameter, undefined, (name) => parameters.add(name));
  let clash = false;
  forEachDeclaration(body, (declaration) => (clash ||= namesOfVar(declaration).some((name) => parameters.has(name))));
  return !clash;
}
