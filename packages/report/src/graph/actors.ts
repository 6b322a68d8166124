import type { BugReport } from '../data.js';
import { addCounts, unite } from '../unite.js';
import { taskGroups, taskId } from './calls.js';
import type { Graph, Link } from './graph.js';

/** Each actor of the failing iteration with the states that it went through, and the events between the actors. */
export function actorGraph(title: string, { story }: BugReport): Graph {
  const groups = taskGroups(story);
  const links: Link[] = [];
  const present = new Map<number, string>();
  for (const { kind, task, from, to, event = '', state } of story.entries) {
    const group = groups[task];
    if (kind === 'state' && state !== undefined) {
      const target = `${group.id}.${state}`;
      const source = present.get(task);
      if (!group.nodes.some(({ id }) => id === target))
        group.nodes.push({ id: target, label: state, category: 'State' });
      if (source !== undefined) group.links.push({ source, target, label: event, category: 'Transition', count: 1 });
      present.set(task, target);
    } else if (kind === 'send' && to !== undefined) {
      links.push({ source: group.id, target: taskId(to), label: event, category: 'Sends', count: 1 });
    } else if (kind === 'create' && from !== undefined && groups[from].category === 'Actor') {
      links.push({ source: taskId(from), target: group.id, label: 'creates', category: 'Creates', count: 1 });
    }
  }
  for (const [task, state] of present) groups[task].nodes.find(({ id }) => id === state)!.detail = 'at the end';
  const linked = new Set(links.flatMap(({ source, target }) => [source, target]));
  const actors = groups.filter(({ id, category }) => category === 'Actor' || linked.has(id));
  return {
    title: `${title}: actors`,
    groups: actors.map((group) => ({ ...group, links: counted(group.links) })),
    links: counted(links),
  };
}

function counted(links: Link[]): Link[] {
  return unite(links, ({ source, target, label, category }) => [source, target, label, category], addCounts);
}
