import type { MemberExpression, Node, Program } from '@babel/types';
import { nodeIn, type Argument, type Edit, type FunctionNode, type Plan } from '../../babel-plugin/dist/index.js';

/** Text that goes in at an offset of the source, in place of `removed` characters. Neither holds a line break. */
export interface Splice {
  at: number;
  text: string;
  removed: number;
}

/** One side of an edit that spans `width` characters. */
interface Side extends Splice {
  opens: boolean;
  width: number;
  order: number;
  /** A call now ends here, which some first tokens of the next line would continue where they started a statement. */
  continuedBy?: RegExp;
}

const TRIVIA = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;
const AFTER_OPERAND = /[([`]/;
const AFTER_BARE_YIELD = /[([`+\-/]/;
/** Wider than any edit, and unlike Infinity a small integer. */
const OUTERMOST = 2 ** 29;
const NAME_CHARACTER = /[\w$\u0080-\uffff]/;

/** At one offset, edits close from the inside out, and then open from the outside in. */
function inNestingOrder(a: Side, b: Side): number {
  const inner = a.width - b.width || a.order - b.order;
  return a.at - b.at || Number(a.opens) - Number(b.opens) || (a.opens ? -inner : inner);
}

/**
 * A plan's edits as insertions into the text. All else stays as it is, so each line keeps its number and its comments,
 * and nothing has to be printed.
 */
export function splicesOf(code: string, program: Program, plan: Plan): Splice[] {
  const sides: Side[] = [];
  const hooks = `${plan.hooks}()`;
  const f = plan.frame;
  const words = { frame: f, mark: `${hooks}.mark(${f})`, none: 'void 0' };
  const word = (argument: Argument): string => (typeof argument === 'number' ? String(argument) : words[argument]);
  const list = (args: Argument[]): string => (args.length === 1 ? word(args[0]) : args.map(word).join());

  const add = (at: number, text: string, opens: boolean, width: number, removed = 0): Side => {
    const side = { at, text, removed, opens, width, order: sides.length, continuedBy: undefined };
    sides.push(side);
    return side;
  };
  const surround = (start: number, end: number, before: string, after: string): Side => {
    if (start === end) return add(end, before + after, false, 0);
    add(start, before, true, end - start);
    return add(end, after, false, end - start);
  };
  const skipTrivia = (from: number): number => {
    TRIVIA.lastIndex = from;
    TRIVIA.test(code);
    return TRIVIA.lastIndex;
  };
  const find = (character: string, from: number): number => {
    let at = skipTrivia(from);
    while (at < code.length && code[at] !== character) at = skipTrivia(at + 1);
    return at;
  };
  const surroundBody = (fn: FunctionNode, before: string, after: string): void => {
    const { body } = fn;
    if (body.type !== 'BlockStatement') {
      surround((body.extra?.parenStart as number) ?? body.start!, fn.end!, `{${before}return `, `${after}}`);
      return;
    }
    const directive = body.directives.at(-1);
    surround(directive?.end ?? body.start! + 1, body.end! - 1, directive ? `;${before}` : before, after);
  };

  function splice(edit: Edit): void {
    switch (edit.kind) {
      case 'wrap': {
        const node: Node = nodeIn(edit.slot);
        const isList = node.type === 'SequenceExpression';
        const call = `${hooks}.${edit.hook}(${list(edit.args)}${isList ? ',(' : ','}`;
        const end = surround(node.start!, node.end!, call, isList ? '))' : ')');
        end.continuedBy = node.type === 'YieldExpression' && !node.argument ? AFTER_BARE_YIELD : AFTER_OPERAND;
        return;
      }
      case 'bare-yield':
        return void add(edit.node.end!, `${hooks}.wait(${list(edit.args)})`, false, 0);
      case 'frame': {
        const gate = `${edit.suspend} ${f}.gate`;
        const start = edit.standIn ? `if(${hooks}.start(${f}))${hooks}.resume(${f},${gate});` : '';
        const before = `const ${f}=${hooks}.enter(${edit.site});try{${start}`;
        return surroundBody(edit.fn, before, `}finally{if(${hooks}.exit(${f}))${gate}}`);
      }
      case 'stand-in':
        return surroundBody(edit.fn, `return ${hooks}.standIn(${edit.site},${f}=>{`, '})');
      case 'guard':
        return void add(edit.block.start! + 1, `${hooks}.guard(${word(edit.frame)});`, true, OUTERMOST);
      case 'for-await': {
        const { statement, loop } = edit;
        surround(loop.body.start!, loop.body.end!, `{${hooks}.resume(${word(edit.frame)});`, '}');
        return void surround(statement.start!, statement.end!, 'try{', `}finally{${hooks}.guard(${word(edit.frame)})}`);
      }
      case 'mock': {
        const { call, method } = edit;
        const { object, property } = call.callee as MemberExpression;
        add(call.start!, `${hooks}.mock(${edit.site},`, true, call.end! - call.start!);
        add(find('.', object.end!), ',', true, 0, 1);
        add(property.start!, `"${method}"`, true, 0, property.end! - property.start!);
        const types = call.typeArguments ?? call.typeParameters;
        for (const { 0: text, index } of types ? code.slice(types.start!, types.end!).matchAll(/.+/g) : []) {
          add(types!.start! + index, '', true, 0, text.length);
        }
        return void add(find('(', (types ?? property).end!), ',', true, OUTERMOST, 1);
      }
      case 'module-frame':
        add(program.body[0].start!, `var ${f}=${hooks}.enter(${edit.site});`, true, OUTERMOST);
        return void add(program.body.at(-1)!.end!, `;${hooks}.exit(${f});`, false, OUTERMOST);
    }
  }

  plan.edits.forEach(splice);
  sides.sort(inNestingOrder);
  sides.forEach((side, index) => {
    // As in the minified `await"x"` and `return[x]`.
    const touchesName = sides[index - 1]?.at !== side.at && NAME_CHARACTER.test(code[side.at - 1] ?? '');
    if (touchesName && NAME_CHARACTER.test(side.text.charAt(0))) side.text = ` ${side.text}`;
    if (side.continuedBy && sides[index + 1]?.at !== side.at && endsStatement(side)) side.text += ';';
  });
  return sides;

  /** In `await x++ ⏎ (y)` the next line cannot go on with the expression, so it begins a statement. */
  function endsStatement({ at, continuedBy }: Side): boolean {
    if (code[at - 1] === ')' || !/(\+\+|--|yield)$/.test(code.slice(Math.max(0, at - 5), at))) return false;
    return continuedBy!.test(code[skipTrivia(at)] ?? '');
  }
}

export function applySplices(code: string, splices: Splice[]): string {
  let result = '';
  let from = 0;
  for (const { at, text, removed } of splices) {
    result += code.slice(from, at) + text;
    from = at + removed;
  }
  return result + code.slice(from);
}
