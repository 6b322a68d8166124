import type { BugReport } from '../data.js';
import { shortPlace, tellingWaits } from '../phrases.js';
import { taskGroups, taskId } from './calls.js';
import type { Graph, Group, Link } from './graph.js';

/** Who waits for whom. A wait for no known task points at the awaited expression. */
export function waitGraph(bug: BugReport): Graph {
  const awaited: Group[] = [];
  const links = tellingWaits(bug).flatMap(({ task, on, text, place }): Link[] => {
    const link = { source: taskId(task), label: 'waits for', category: 'Waits', count: 1 };
    if (on.length > 0) return on.map((other) => ({ ...link, target: taskId(other) }));
    const id = `wait${awaited.length}`;
    const detail = place && shortPlace(place);
    awaited.push({ id, label: text, detail, category: 'Awaited', mark: 'Failure', nodes: [], links: [] });
    return [{ ...link, target: id, mark: 'Failure' }];
  });
  const linked = new Set(links.flatMap(({ source, target }) => [source, target]));
  const tasks = taskGroups(bug.story).flatMap((group) => (linked.has(group.id) ? { ...group, mark: undefined } : []));
  return { title: 'Who waits for whom', groups: [...tasks, ...awaited], links };
}
