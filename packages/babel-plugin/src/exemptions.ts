import type { Comment, File, Node } from '@babel/types';
import { contains, forEachChild, isFunction } from './syntax.js';

/** `exact`: no stand-ins or sleeps here. `ignore`: no change at all. */
export type Exemption = 'exact' | 'ignore';

const MARKER = /^[\s*!/]*heddle-(exact|ignore)(?![\w-])/m;

/** The nodes that a `// heddle-exact` or `// heddle-ignore` comment applies to. */
export function findExemptions({ program, comments }: File): Map<Node, Exemption> {
  const exemptions = new Map<Node, Exemption>();
  for (const comment of comments ?? []) {
    const exemption = MARKER.exec(comment.value)?.[1] as Exemption | undefined;
    const target = exemption && targetOf(comment, program);
    if (target && exemptions.get(target) !== 'ignore') exemptions.set(target, exemption);
  }
  return exemptions;
}

/** Goes by position, since Babel attaches a comment to the nodes on both sides of it. */
function targetOf(comment: Comment, node: Node, parent?: Node): Node | undefined {
  const children: Node[] = [];
  forEachChild(node, (child) => {
    if (child.loc && child.type !== 'Directive' && child.type !== 'InterpreterDirective') children.push(child);
  });
  children.sort((a, b) => a.start! - b.start!);
  const around = children.find((child) => child.start! <= comment.start! && comment.end! <= child.end!);
  if (around) return targetOf(comment, around, node);

  const before = children.findLast((child) => child.end! <= comment.start!);
  const after = children.find((child) => child.start! >= comment.end!);
  const { start, end } = comment.loc!;
  if (after?.loc!.start.line === end.line && contains(after, isFunction)) {
    return parent && isFunction(node) && after === node.body ? node : after;
  }
  if (before?.loc!.end.line === start.line) return isFunction(node) ? node : before;
  if (before) return after;
  if (parent && isFunction(parent) && parent.body === node) return parent;
  if (parent) return node.loc!.start.line === start.line ? node : after;
  return after?.loc!.start.line === end.line + 1 && contains(after, isFunction) ? after : node;
}
