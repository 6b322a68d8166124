/** What the DGML and the SVG of a graph are both made from: groups, each of which may hold a small graph. */
export interface Graph {
  title: string;
  /** Between groups. */
  links: Link[];
  groups: Group[];
}

export type Mark = 'Failure' | 'Departure' | 'NeverReached';

export interface Node {
  /** Unique in the whole graph. */
  id: string;
  label: string;
  category: string;
  detail?: string;
  mark?: Mark;
}

export interface Group extends Node {
  nodes: Node[];
  /** Between its own nodes. */
  links: Link[];
}

export interface Link {
  source: string;
  target: string;
  label: string;
  category: string;
  /** How often it was taken. */
  count: number;
  mark?: Mark;
}

export function linkText({ label, count }: Link): string {
  return count > 1 ? `${label} ×${count}`.trimStart() : label;
}
