import type { Node } from '@babel/types';
import type { Body } from './body.js';
import { listenerAddedBy, startsWork } from './logic.js';
import { originOf } from './origin.js';
import type { Planner } from './planner.js';
import type { Scope } from './scope.js';
import { isPlain, settlesAtOnce } from './stand-ins.js';
import { contains, isFunction, isNothing, lastName, memberOf, slot, valueOf, type Call, type Slot } from './syntax.js';

const TIMER =
  /^((timers\.(promises\.)?)?set(Timeout|Interval|Immediate)|timers\.promises\.scheduler\.(wait|yield)|AbortSignal\.timeout)$/;
const SLEEP = /^timers\.promises\.(setTimeout|scheduler\.wait)$/;
const JOIN = /^Promise\.(all|race|any|allSettled)$/;
const DEFERS = /^(Promise\.(withResolvers|try)|process\.nextTick|queueMicrotask)$/;
/** The last names of all the above, which spare most method calls the look-up of their object. */
const ASYNC_METHOD = /^(set[TI]|wait$|yield$|timeout$|all|race$|any$|withResolvers$|try$|nextTick$|queueMicrotask$)/;
const SETTLING_MOCK = /^(mock(Resolved|Rejected)Value(Once)?|resolves|rejects)$/;
const RETURNING_MOCK = /^(mockReturnValue(Once)?|returns)$/;

/** Plans the hooks of one call: a promise's handlers, a timer, a join or a mock's set-up. */
export function planCall(planner: Planner, call: Call, place: Slot): void {
  const { body, scope, table } = planner;
  const { arguments: args } = call;
  const method = memberOf(valueOf(call.callee))?.name;
  if (method === 'then' || method === 'catch' || method === 'finally') return planHandlers(planner, call, method);
  if (method !== undefined && planMock(planner, call, place, method)) return;

  const listener = method === undefined ? undefined : listenerAddedBy(call, method, scope);
  // One that is written inline has been judged by its place already.
  if (listener && args.every((argument) => argument !== listener)) planner.listeners.add(listener);
  if (!body.waits && body.kind !== 'sync') body.waits = startsWork(call, planner.parent, scope);
  if (method !== undefined && !ASYNC_METHOD.test(method)) return;
  const origin = originOf(call.callee, scope);
  if (origin === undefined) return;
  const isTimer = TIMER.test(origin);
  if (!isTimer && !JOIN.test(origin)) {
    body.waits ||= DEFERS.test(origin);
    return;
  }
  body.waits = true;
  if (args.length === 0) return;
  if (isTimer) {
    const sleeps = SLEEP.test(origin) || (origin.endsWith('setTimeout') && maySettle(args[0], body, scope));
    const name = table.textOf(valueOf(call.callee)).replace(/\(.*/, '');
    const site = table.add(sleeps && planner.mayDelay(call) ? 'sleep' : 'timer', call, name);
    const last = args[args.length - 1];
    planner.wrap(last.type === 'SpreadElement' ? slot(last, 'argument') : slot(args, args.length - 1), 'at', site);
  } else if (args[0].type !== 'SpreadElement') {
    planner.wrap(slot(args, 0), 'join', table.add('join', call, origin));
  }
}

function planHandlers(planner: Planner, call: Call, method: string): void {
  planner.body.waits = true;
  const callee = valueOf(call.callee);
  let site: number | undefined;
  for (const [index, handler] of call.arguments.slice(0, method === 'then' ? 2 : 1).entries()) {
    if (handler.type === 'SpreadElement') return;
    if (isNothing(handler) || handler.type.endsWith('Literal')) continue;
    // A chain starts on one line and has its handlers on the next ones.
    site ??= planner.table.add('handler', 'property' in callee ? callee.property : call, method);
    planner.wrap(slot(call.arguments, index), 'handler', site);
  }
}

/** Whether a timer's callback may settle the promise whose executor sets the timer. */
function maySettle(callback: Node, body: Body, scope: Scope): boolean {
  if (!body.isExecutor) return false;
  if (!isFunction(valueOf(callback))) return true;
  return contains(callback, (node) => {
    if (node.type !== 'Identifier') return false;
    let owner = scope.lookUp(node.name)?.scope;
    while (owner && owner !== body.scope) owner = owner.parent;
    return owner !== undefined;
  });
}

function planMock(planner: Planner, call: Call, place: Slot, method: string): boolean {
  const { scope, table } = planner;
  const { callee, arguments: args } = call;
  const promise = RETURNING_MOCK.test(method) && args.length === 1 ? valueOf(args[0]) : undefined;
  if (!(promise ? settlesAtOnce(promise, scope) : SETTLING_MOCK.test(method))) return false;
  if (call.type !== 'CallExpression' || callee.type !== 'MemberExpression' || callee.computed) return false;
  if (callee.extra?.parenthesized || callee.object.type === 'Super' || !planner.mayDelay(call)) return false;
  // `assert.rejects(promise)` and its kin in tap and node:test.
  if (/^(t|tap|_*(node_)?(assert|strict)\w*|default)$/.test(lastName(callee.object) ?? '')) return false;

  const value = promise?.type === 'CallExpression' ? promise.arguments[0] : args[0];
  const plain = !value || /reject/i.test(method) || isPlain(value, scope);
  const site = table.add(plain ? 'plain-stand-in' : 'stand-in', callee.property, mockName(planner, callee.object));
  planner.edits.push({ kind: 'mock', slot: place, call, method, site });
  return true;
}

/** `db.get` for `db.get.mockResolvedValue(1)`, `jest.spyOn(db, 'get')...` and `const db = { get: jest.fn()... }`. */
function mockName(planner: Planner, mock: Node): string {
  const node = valueOf(mock);
  if (node.type !== 'CallExpression') {
    return lastName(node) === 'fake'
      ? planner.nameOfCurrent() || 'mock'
      : planner.table.textOf(node).split(/\.(?:mock|resolves|rejects|returns)/)[0];
  }
  const [object, key] = node.arguments;
  const method = lastName(node.callee) ?? '';
  if (/^(spyOn|stub)$/.test(method) && key?.type === 'StringLiteral')
    return `${lastName(object) ?? 'mock'}.${key.value}`;
  if (method === 'mocked' && object) return mockName(planner, object);
  const inner = /^(fn|stub|mock)$/.test(method) ? undefined : memberOf(node.callee)?.object;
  return inner ? mockName(planner, inner) : planner.nameOfCurrent() || 'mock';
}
