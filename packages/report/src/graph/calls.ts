import type { BugReport, Story } from '../data.js';
import { isCause, shortPlace } from '../phrases.js';
import { groupsOf } from '../unite.js';
import type { Graph, Group, Link, Mark, Node } from './graph.js';

/** A group for each task, with nothing in it yet. Those that depart from the natural order or fail are marked. */
export function taskGroups({ tasks, entries }: Story): Group[] {
  const marks = new Map<number, Mark>();
  for (const entry of entries) {
    if (entry.kind === 'failure') marks.set(entry.task, 'Failure');
    else if (isCause(entry)) marks.set(entry.task, 'Departure');
  }
  return tasks.map(({ id, name, type }) => {
    return {
      id: taskId(id),
      label: name,
      category: type ? 'Actor' : 'Task',
      detail: type && !name.includes(type) ? type : undefined,
      mark: marks.get(id),
      nodes: [],
      links: [],
    };
  });
}

export function taskId(task: number): string {
  return `task${task}`;
}

/** The async calls that each task made on the way to the bug, and which task started which. */
export function callGraph(title: string, { story }: BugReport): Graph {
  const groups = taskGroups(story);
  for (const calls of groupsOf(story.calls, ({ task }) => task)) {
    const group = groups[calls[0].task];
    const nodes = new Map<string, Node>();
    const nodeOf = (label: string): Node =>
      nodes.get(label) ?? nodes.set(label, { id: `${group.id}.${label}`, label, category: 'Function' }).get(label)!;
    for (const { caller, callee, place, count } of calls) {
      const source = caller === undefined ? undefined : nodeOf(caller).id;
      const target = nodeOf(callee);
      target.detail ??= place && shortPlace(place);
      if (source !== undefined) group.links.push({ source, target: target.id, label: '', category: 'Calls', count });
    }
    group.nodes = [...nodes.values()];
  }
  const links = story.tasks.flatMap(({ id, parent }): Link[] =>
    parent === undefined
      ? []
      : [{ source: taskId(parent), target: taskId(id), label: 'starts', category: 'Starts', count: 1 }],
  );
  return { title: `${title}: calls`, groups, links };
}
