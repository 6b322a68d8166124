import { createHash } from 'node:crypto';
import type { AwaitExpression, File, ForOfStatement, Node, YieldExpression } from '@babel/types';
import { Body } from './body.js';
import { planCall } from './calls.js';
import { definesDriver, isCompiledAsync } from './compiled-async.js';
import { findEarlierHooks } from './earlier-hooks.js';
import { findExemptions, type Exemption } from './exemptions.js';
import { functionName } from './function-name.js';
import { planFunction } from './functions.js';
import { headerSource } from './header.js';
import { originOf } from './origin.js';
import type { Argument, Edit, Plan, Wrap } from './plan.js';
import { canMoveIntoBlock, opensScope, Scope } from './scope.js';
import { SentAsText } from './sent-as-text.js';
import { SiteTable, type SourceFile } from './sites.js';
import { outcomesOf } from './stand-ins.js';
import { forEachChild, importedBy, isCall, isFunction, lastName, memberOf, slot } from './syntax.js';
import type { FunctionNode, Slot } from './syntax.js';

/** Finds the hooks that a file needs, without changing its tree. Undefined if it needs none. */
export function planHooks(tree: File, file: SourceFile): Plan | undefined {
  const earlier = findEarlierHooks(tree.program, file.code);
  if (earlier.exempts) return undefined;
  const exemptions = findExemptions(tree);
  const exempts = exemptions.size > 0;
  const usesVitest = /\bvi(test)?\s*\./.test(file.code);
  const listeners = new Set<Node>();
  const walk = (): Planner => {
    const planner = new Planner(tree.program, new SiteTable(file), exemptions, earlier.hooked, listeners, usesVitest);
    planner.visit(tree.program, tree, 'program');
    return planner;
  };
  let planner = walk();
  // A function's use as text or as a listener may come after it. Both are rare, so a second walk beats looking ahead.
  const sent = planner.sentAsText.found();
  for (const fn of sent) exemptions.set(fn, 'ignore');
  if (sent.length > 0 || listeners.size > 0) planner = walk();
  const { edits, table, body, scope } = planner;
  if (body.awaits && body.frame === 'frame') {
    edits.push({ kind: 'module-frame', site: table.add('function', tree.program, 'module') });
  }
  if (edits.length === 0) return undefined;
  // Without a top-level `await` there is no frame at the top level.
  if (!body.awaits) for (const guard of planner.topLevelGuards) guard.frame = 'none';

  // The digest keeps the names apart from the user's, and from those of other files in one bundle or global scope.
  const digest = createHash('sha256').update(JSON.stringify(table.sources)).update(file.code).digest('hex').slice(0, 6);
  // The factory of a `jest.mock` may use no outer variable, unless its name starts with `mock`.
  const hooks = `${/\bjest\s*\.\s*mock\b|@jest\/globals/.test(file.code) ? 'mock' : ''}_h${digest}`;
  const globalThisIsShadowed = scope.lookUp('globalThis') !== undefined;
  const header = headerSource({ name: hooks, table, exempts, globalThisIsShadowed });
  return { edits, hooks, frame: `_f${digest}`, header };
}

/** One walk over a file's tree, which plans each node's hooks after those of its children. */
export class Planner {
  readonly edits: Edit[] = [];
  /** From the program down to the current node. */
  readonly lineage: Node[] = [];
  readonly topLevelGuards: { frame: Argument }[] = [];
  readonly sentAsText = new SentAsText();
  scope: Scope;
  body: Body;
  #exact = false;

  constructor(
    program: Node,
    readonly table: SiteTable,
    private readonly exemptions: Map<Node, Exemption>,
    private readonly hooked: Set<Node>,
    /** The functions that are added as event listeners somewhere in the file. */
    readonly listeners: Set<Node>,
    private readonly usesVitest: boolean,
  ) {
    this.scope = new Scope(program);
    this.body = new Body(program, this.scope, 'async', 'frame');
  }

  get parent(): Node {
    return this.lineage[this.lineage.length - 2];
  }

  /** Whether a stand-in or a sleep may stand at this node. */
  mayDelay(node: Node): boolean {
    return !this.#exact && this.table.isOwn(node);
  }

  nameOfCurrent(): string {
    return functionName(this.lineage, this.lineage.length - 1, this.table);
  }

  wrap(place: Slot, hook: Wrap['hook'], ...args: Argument[]): void {
    this.edits.push({ kind: 'wrap', slot: place, hook, args });
  }

  readonly visit = (node: Node, holder: object, key: string | number): void => {
    const { type } = node;
    if (type === 'Identifier' || type === 'StringLiteral' || type === 'NumericLiteral') return;
    if (type === 'MemberExpression' && !node.computed && node.object.type === 'Identifier') return;
    const exemption = this.exemptions.size > 0 ? this.exemptions.get(node) : undefined;
    if (exemption === 'ignore' && !isFunction(node)) this.body.waits = true;
    if (exemption === 'ignore' || definesDriver(node)) return;
    if (this.usesVitest && isHoistedByVitest(node, this.lineage.at(-1))) return;

    const { scope, body } = this;
    const exact = this.#exact;
    const isHooked = this.hooked.size > 0 && this.hooked.has(node);
    if (exemption) this.#exact = true;
    this.lineage.push(node);
    if (isFunction(node)) {
      this.#visitFunction(node, isHooked);
    } else if (!(isHooked && isCall(node) && lastName(node.callee) === 'standIn')) {
      if (opensScope(node)) this.scope = new Scope(node, scope);
      if (node.type === 'StaticBlock') this.body = new Body(node, this.scope, 'sync', 'none');
      forEachChild(node, this.visit);
      if (!isHooked) this.#plan(node, holder, key);
    }
    this.lineage.pop();
    this.scope = scope;
    this.body = body;
    this.#exact = exact;
  };

  #visitFunction(fn: FunctionNode, isHooked: boolean): void {
    const { parent, scope: outer } = this;
    const compiled = isCompiledAsync(fn, parent, outer);
    // A sync function with hooks inside may be a bundler's wrapper around plain modules too.
    if (isHooked && (fn.async || compiled)) return;
    // A computed key is evaluated outside the function.
    if ('key' in fn) this.visit(fn.key, fn, 'key');

    const kind = compiled ? 'compiled' : !fn.async ? 'sync' : fn.generator ? 'generator' : 'async';
    const frame = kind !== 'sync' && canMoveIntoBlock(fn) ? 'frame' : 'none';
    const isExecutor = parent.type === 'NewExpression' && originOf(parent.callee, outer) === 'Promise';
    this.scope = new Scope(fn, outer);
    const body = (this.body = new Body(fn, this.scope, kind, frame, isExecutor));
    fn.params.forEach((parameter, index) => this.visit(parameter, fn.params, index));
    if (fn.body.type === 'BlockStatement') {
      this.lineage.push(fn.body);
      forEachChild(fn.body, this.visit);
      this.lineage.pop();
    } else {
      this.visit(fn.body, fn, 'body');
      body.outcomes.push(...outcomesOf(slot(fn, 'body'), this.scope));
    }
    if (!isHooked) planFunction(this, fn, body);
  }

  #plan(node: Node, holder: object, key: string | number): void {
    const { body, scope } = this;
    switch (node.type) {
      case 'AwaitExpression':
        return this.#planAwait(node, slot(holder, key));
      case 'YieldExpression':
        if (body.kind === 'compiled' && node.argument && !node.delegate) this.#planAwait(node, slot(holder, key));
        else if (body.kind === 'generator') this.#planYield(node, slot(holder, key));
        else body.waits = true;
        return;
      case 'ForOfStatement':
        return node.await ? this.#planForAwait(node) : undefined;
      case 'BlockStatement': {
        const { parent } = this;
        if (parent.type !== 'CatchClause' && !(parent.type === 'TryStatement' && parent.finalizer === node)) return;
        const guard: Edit = { kind: 'guard', block: node, frame: body.frame };
        if (body.node.type === 'Program') this.topLevelGuards.push(guard);
        return void this.edits.push(guard);
      }
      case 'ReturnStatement':
        if (node.argument) body.outcomes.push(...outcomesOf(slot(node, 'argument'), scope));
        else body.leavesWithoutPromise = true;
        return;
      case 'ThrowStatement':
        body.leavesWithoutPromise = true;
        return;
      case 'VariableDeclaration':
        body.waits ||= node.kind === 'await using';
        return;
      case 'NewExpression':
        body.waits ||= lastName(node.callee) === 'Promise';
        return;
      case 'TemplateLiteral':
      case 'BinaryExpression':
        return this.sentAsText.note(node, scope);
      case 'ImportExpression':
      case 'CallExpression':
      case 'OptionalCallExpression': {
        this.sentAsText.note(node, scope);
        const specifier = importedBy(node);
        if (!specifier) return isCall(node) ? planCall(this, node, slot(holder, key)) : undefined;
        body.waits = true;
        return this.wrap(slot(holder, key), 'imported', this.table.add('import', node, this.table.textOf(specifier)));
      }
    }
  }

  #planAwait(node: AwaitExpression | YieldExpression, place: Slot): void {
    const { body, table } = this;
    body.waits = body.awaits = true;
    const site = table.add('await', node, table.textOf(node.argument!));
    this.wrap(slot(node, 'argument'), 'wait', body.frame === 'frame' ? 'mark' : 'none', site);
    this.wrap(place, 'resume', body.frame);
  }

  #planYield(node: YieldExpression, place: Slot): void {
    const { frame } = this.body;
    const { argument, delegate } = node;
    const site = this.table.add(delegate ? 'await' : 'yield', node, argument ? this.table.textOf(argument) : '');
    if (argument) this.wrap(slot(node, 'argument'), delegate ? 'iterate' : 'wait', frame, site);
    else this.edits.push({ kind: 'bare-yield', node, args: [frame, site, 'none'] });
    this.wrap(place, 'resume', frame);
  }

  #planForAwait(loop: ForOfStatement): void {
    const { body, table, lineage } = this;
    body.waits = body.awaits = true;
    this.wrap(slot(loop, 'right'), 'iterate', body.frame, table.add('await', loop, table.textOf(loop.right)));
    let depth = lineage.length - 1;
    while (lineage[depth - 1].type === 'LabeledStatement') depth--;
    const statement = lineage[depth];
    forEachChild(lineage[depth - 1], (child, holder, key) => {
      if (child !== statement) return;
      this.edits.push({ kind: 'for-await', slot: slot(holder, key), statement, loop, frame: body.frame });
    });
  }
}

/** Vitest finds `await vi.hoisted(...)` and `vi.mock(import(...))` by their exact shape. */
function isHoistedByVitest(node: Node, parent: Node | undefined): boolean {
  const call = node.type === 'AwaitExpression' && !importedBy(node.argument) ? node.argument : undefined;
  if (call) return isCall(call) && vitestMethod(call.callee) === 'hoisted';
  if (!parent || !isCall(parent) || parent.arguments[0] !== node) return false;
  return (node.type === 'AwaitExpression' || !!importedBy(node)) && /mock$/i.test(vitestMethod(parent.callee) ?? '');
}

function vitestMethod(callee: Node): string | undefined {
  const member = memberOf(callee);
  return member && /^(vi|vitest)$/.test(lastName(member.object) ?? '') ? member.name : undefined;
}
