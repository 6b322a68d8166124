import type * as Babel from '@babel/types';
import type { BlockStatement, Expression, MemberExpression, Node, Program, Statement } from '@babel/types';
import type { Argument, Edit, Frame, Plan } from './plan.js';
import { nodeIn, type FunctionNode, type Slot } from './syntax.js';

/** Makes a plan's edits to the syntax tree, with the builders of whichever Babel runs the plugin. */
export function editTree(program: Program, plan: Plan, t: typeof Babel): void {
  // Babel's builders check every field, which for these few nodes would be most of the plugin's time.
  const identifier = (name: string): Babel.Identifier => ({ type: 'Identifier', name });
  const call = (callee: Expression, args: Expression[]): Babel.CallExpression => ({
    type: 'CallExpression',
    callee,
    arguments: args,
  });
  const member = (object: Expression, name: string): MemberExpression => ({
    type: 'MemberExpression',
    object,
    property: identifier(name),
    computed: false,
  });
  const frame = (): Babel.Identifier => identifier(plan.frame);
  const argument = (value: Argument | Expression): Expression => {
    if (typeof value === 'number') return t.numericLiteral(value);
    if (value === 'none') return t.unaryExpression('void', t.numericLiteral(0));
    if (value === 'mark') return hook('mark', 'frame');
    return value === 'frame' ? frame() : value;
  };
  const hook = (name: string, ...args: (Argument | Expression)[]): Babel.CallExpression =>
    call(member(call(identifier(plan.hooks), []), name), args.map(argument));
  const hookStatement = (name: string, ...args: (Argument | Expression)[]): Statement =>
    t.expressionStatement(hook(name, ...args));
  const enter = (kind: 'const' | 'var', site: number): Statement =>
    t.variableDeclaration(kind, [t.variableDeclarator(frame(), hook('enter', site))]);
  const put = (slot: Slot, node: Node): void => {
    // An expression keeps its place, for source maps and for the coverage of branches.
    if (t.isExpression(node)) node.loc = nodeIn(slot).loc;
    Reflect.set(slot.holder, slot.key, node);
  };

  /** Gives a function a new body around its old one. Coverage tools need a place for the body and its `return`. */
  function surround(fn: FunctionNode, build: (inner: BlockStatement) => Statement[], { loc }: Node): void {
    const { body } = fn;
    const inner =
      body.type === 'BlockStatement' ? body : t.blockStatement([Object.assign(t.returnStatement(body), { loc })]);
    const directives = inner.directives.splice(0);
    fn.body = Object.assign(t.blockStatement(build(inner), directives), { loc });
    if (fn.type === 'ArrowFunctionExpression') fn.expression = false;
  }

  function framed(inner: BlockStatement, { site, standIn, suspend }: Frame): Statement[] {
    const gate = (): Expression => {
      const promise = member(frame(), 'gate');
      return suspend === 'await' ? t.awaitExpression(promise) : t.yieldExpression(promise);
    };
    if (standIn) inner.body.unshift(t.ifStatement(hook('start', 'frame'), hookStatement('resume', 'frame', gate())));
    const exit = t.ifStatement(hook('exit', 'frame'), t.expressionStatement(gate()));
    return [enter('const', site), t.tryStatement(inner, null, t.blockStatement([exit]))];
  }

  function apply(edit: Edit): void {
    switch (edit.kind) {
      case 'wrap':
        return put(edit.slot, hook(edit.hook, ...edit.args, nodeIn(edit.slot) as Expression));
      case 'bare-yield':
        edit.node.argument = hook('wait', ...edit.args);
        return;
      case 'frame':
        return surround(edit.fn, (inner) => framed(inner, edit), bodies.get(edit.fn)!);
      case 'stand-in': {
        const closure = (inner: BlockStatement): Expression => t.arrowFunctionExpression([frame()], inner);
        const build = (inner: BlockStatement): Statement[] => [
          t.returnStatement(hook('standIn', edit.site, closure(inner))),
        ];
        return surround(edit.fn, build, bodies.get(edit.fn)!);
      }
      case 'for-await': {
        edit.loop.body = t.blockStatement([hookStatement('resume', edit.frame), edit.loop.body]);
        const guard = t.blockStatement([hookStatement('guard', edit.frame)]);
        return put(edit.slot, t.tryStatement(t.blockStatement([edit.statement as Statement]), null, guard));
      }
      case 'mock': {
        const { object } = edit.call.callee as MemberExpression;
        const hooked = hook('mock', edit.site, object as Expression, t.stringLiteral(edit.method));
        hooked.arguments.push(...edit.call.arguments);
        return put(edit.slot, hooked);
      }
      case 'guard':
        return void edit.block.body.unshift(hookStatement('guard', edit.frame));
      case 'module-frame':
        program.body.unshift(enter('var', edit.site));
        program.body.push(hookStatement('exit', 'frame'));
    }
  }

  // An arrow's expression may be inside a hook by the time that its function's turn comes.
  const bodies = new Map(plan.edits.flatMap((edit) => ('fn' in edit ? [[edit.fn, edit.fn.body] as const] : [])));
  // A slot in a list of statements holds only until a statement is put in front of it.
  const isLoop = (edit: Edit): boolean => edit.kind === 'for-await';
  plan.edits.filter(isLoop).forEach(apply);
  plan.edits.filter((edit) => !isLoop(edit)).forEach(apply);
}
