import type { BugReport } from '../data.js';
import { alikeWaits } from '../findings.js';
import { shortPlace, taskList, tellingWaits } from '../phrases.js';
import type { Graph, Group, Link } from './graph.js';

/** With more waits than this, tasks that wait alike share a box. */
const MOST_APART = 6;

/** Who waits for whom. A wait for no known task points at the awaited expression. */
export function waitGraph(bug: BugReport): Graph {
  const waits = tellingWaits(bug);
  const sets = waits.length > MOST_APART ? alikeWaits(bug) : waits.map((wait) => [wait]);
  const groups: Group[] = [];
  const add = (node: Omit<Group, 'id' | 'nodes' | 'links'>): string => {
    groups.push({ ...node, id: `box${groups.length}`, nodes: [], links: [] });
    return groups.at(-1)!.id;
  };
  const boxes = new Map<number, string>();
  const boxOf = (tasks: number[]): string => {
    const id = boxes.get(tasks[0]) ?? add({ label: taskList(bug.story, tasks), category: 'Task' });
    for (const task of tasks) boxes.set(task, id);
    return id;
  };
  const sources = sets.map((set) => boxOf(set.map(({ task }) => task)));
  const links = sets.flatMap(([{ on, text, place }], index): Link[] => {
    const link = { source: sources[index], label: 'waits for', category: 'Waits', count: 1 };
    if (on.length > 0) return [...new Set(on.map((task) => boxOf([task])))].map((target) => ({ ...link, target }));
    const target = add({ label: text, detail: place && shortPlace(place), category: 'Awaited', mark: 'Failure' });
    return [{ ...link, target, mark: 'Failure' }];
  });
  return { title: 'Who waits for whom', groups, links };
}
