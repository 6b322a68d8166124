import type { MachineCoverage } from '../data.js';
import type { Graph, Group, Link, Mark } from './graph.js';

/** A group for each machine type. An event that leaves its state unchanged is a link from the state to itself. */
export function coverageGraph(title: string, coverage: MachineCoverage[]): Graph {
  return { title: `${title}: activity coverage`, groups: coverage.map(machineGroup), links: [] };
}

function markOf(count: number): Mark | undefined {
  return count === 0 ? 'NeverReached' : undefined;
}

function machineGroup({ type, kind, states, events, transitions }: MachineCoverage, index: number): Group {
  const id = `type${index}`;
  const counts = new Map(states.map(({ name, count }) => [name, count]));
  const link = (from: string, to: string, label: string, category: string, count: number): Link => {
    // An actor without states still has events, and they need a node.
    for (const name of [from, to]) if (!counts.has(name)) counts.set(name, 1);
    return { source: `${id}.${from}`, target: `${id}.${to}`, label, category, count, mark: markOf(count) };
  };
  const links = [
    ...transitions.map(({ from, to, event, count }) => link(from, to, event, 'Transition', count)),
    ...events
      .filter(({ state, event }) => !transitions.some((other) => other.from === state && other.event === event))
      .map(({ state, event, count }) => link(state, state, event, 'Handles', count)),
  ];
  const nodes = [...counts].map(([name, count]) => {
    return { id: `${id}.${name}`, label: name || type, category: 'State', mark: markOf(count) };
  });
  return { id, label: type, category: kind === 'monitor' ? 'Monitor' : 'Machine', nodes, links };
}
