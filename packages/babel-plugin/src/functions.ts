import type { Body } from './body.js';
import { depthOfCompiledFunction, functionName } from './function-name.js';
import { isUsedAsLogic } from './logic.js';
import type { Planner } from './planner.js';
import { canMoveIntoClosure } from './scope.js';
import type { SiteKind } from './sites.js';
import { alwaysReturns, isCallable, isPlain, settlesAtOnce, type Outcome } from './stand-ins.js';
import { isCall, nodeIn, slot, type FunctionNode } from './syntax.js';

/** Plans the hooks around a function's body, once the walk has seen all of it. */
export function planFunction(planner: Planner, fn: FunctionNode, body: Body): void {
  const { lineage, table } = planner;
  if (body.kind === 'sync' ? !returnsOnlySettledPromises(fn, body) : body.frame === 'none') return;

  const depth = body.kind === 'compiled' ? depthOfCompiledFunction(lineage, lineage.length - 1) : lineage.length - 1;
  const isLogic = body.kind === 'generator' || body.waits || planner.listeners.has(lineage[depth]);
  const standIn = !isLogic && planner.mayDelay(fn) && !isUsedAsLogic(lineage, depth);
  const addSite = (kind: SiteKind): number => {
    const name = functionName(lineage, depth, table);
    const named = lineage[depth];
    if (body.kind !== 'compiled') return table.add(kind, 'key' in fn ? fn.key : fn, name);
    // Babel moves the body of `async function get` to a new function `_get`.
    const moved = lineage[depth - 1].type === 'AssignmentExpression' && isCall(named);
    return table.add(kind, 'key' in named ? named.key : named, moved ? name.replace(/^_|\d+$/g, '') : name);
  };

  if (standIn) {
    const plain = body.outcomes.map((outcome) => planResult(planner, outcome, body)).every(Boolean);
    const site = addSite(plain ? 'plain-stand-in' : 'stand-in');
    if (body.kind === 'sync') planner.edits.push({ kind: 'stand-in', fn, site });
    else planner.edits.push({ kind: 'frame', fn, site, standIn, suspend: body.kind === 'async' ? 'await' : 'yield' });
  } else if (body.kind !== 'sync') {
    for (const outcome of body.kind === 'generator' ? [] : body.outcomes) {
      if (isCall(nodeIn(outcome.slot))) planner.wrap(outcome.slot, 'result', 'frame');
    }
    const site = addSite(body.kind === 'generator' ? 'generator' : 'function');
    planner.edits.push({ kind: 'frame', fn, site, standIn, suspend: body.kind === 'compiled' ? 'yield' : 'await' });
  }
}

function returnsOnlySettledPromises(fn: FunctionNode, body: Body): boolean {
  return (
    body.outcomes.length > 0 &&
    !body.leavesWithoutPromise &&
    body.outcomes.every(({ slot, scope }) => settlesAtOnce(nodeIn(slot), scope)) &&
    isCallable(fn) &&
    (fn.body.type !== 'BlockStatement' || alwaysReturns(fn.body)) &&
    canMoveIntoClosure(fn)
  );
}

/** Shows the runtime a value that a stand-in returns. Tells whether that value is sure not to be a promise. */
function planResult(planner: Planner, { slot: place, scope }: Outcome, body: Body): boolean {
  const node = nodeIn(place);
  const settles = settlesAtOnce(node, scope);
  // An async function that held a rejected promise while it is delayed would leave that promise unhandled.
  if (settles === 'reject' && body.kind === 'sync') return true;
  if (settles === 'resolve' && isCall(node)) {
    if (node.arguments.length === 0) return true;
    place = slot(node.arguments, 0);
  }
  planner.wrap(place, 'result', 'frame');
  return isPlain(nodeIn(place), scope);
}
