import { printable } from '../printable.js';
import { clip, widest } from '../text/measure.js';
import { groupsOf } from '../unite.js';
import { block, type Content, element, type Markup, xmlDocument } from '../xml/element.js';
import { type Graph, type Group, type Link, linkText, type Mark, type Node } from './graph.js';
import { layOut, type Point, type Size } from './layout.js';

/** Text is set in a monospace font, so that its width is known without measuring. */
const CHARACTER = 7.3;
const LINE = 16;
const PADDING = 10;
/** Layout time grows fast with size, and nobody reads a larger picture. The DGML holds everything. */
const MOST_BOXES = 40;
const MOST_ARROWS = 120;

const MARK_NOTES: Record<Mark, string> = {
  Failure: 'fails',
  Departure: 'has a departure',
  NeverReached: 'never reached',
};

const STYLE = `
.graph { --paper: #fff; --ink: #1f2430; --dim: #5d6675; --edge: #8a93a3; --group: #f3f5f8; --bad: #c4232e; --bad-tint: #fdecec; --odd: #8a5a00; --odd-tint: #fff4d6; font: 12px ui-monospace, Menlo, Consolas, monospace }
@media (prefers-color-scheme: dark) { .graph { --paper: #151a22; --ink: #e4e8ef; --dim: #9aa4b4; --edge: #6d7787; --group: #1d242e; --bad: #ff8080; --bad-tint: #3a1d21; --odd: #f2bd4f; --odd-tint: #352b14 } }
.graph rect { fill: var(--paper); stroke: var(--edge) }
.graph rect.paper { stroke: none }
.graph rect.group { fill: var(--group) }
.graph path { fill: none; stroke: var(--edge); stroke-width: 1.3 }
.graph marker path { fill: var(--edge); stroke: none }
.graph text { fill: var(--dim); white-space: pre }
.graph text.name { fill: var(--ink); font-weight: 600 }
.graph rect.Departure { fill: var(--odd-tint); stroke: var(--odd) }
.graph rect.Failure, .graph rect.NeverReached { fill: var(--bad-tint); stroke: var(--bad) }
.graph path.Failure, .graph path.NeverReached { stroke: var(--bad) }
.graph rect.NeverReached, .graph path.NeverReached { stroke-dasharray: 4 3 }
.graph text.Failure, .graph text.NeverReached { fill: var(--bad) }
`;

/** Something drawn with its top left corner at the origin. */
interface Drawing extends Size {
  content: Content;
}

interface TextLine {
  text: string;
  look?: Mark | 'name';
}

export function svgDocument(graph: Graph): string {
  return xmlDocument(svgElement(graph, [{ text: graph.title, look: 'name' }]));
}

export function svgElement({ title, groups, links }: Graph, heading: TextLine[] = []): Markup {
  const picture = stack(textOf(heading), graphOf(groups, links));
  const [width, height] = [picture.width + 2 * PADDING, picture.height + 2 * PADDING].map(Math.ceil);
  const head = {
    id: 'graph-head',
    viewBox: '0 0 8 8',
    refX: 8,
    refY: 4,
    markerWidth: 6,
    markerHeight: 6,
    orient: 'auto',
  };
  const root = { xmlns: 'http://www.w3.org/2000/svg', class: 'graph', role: 'img', viewBox: `0 0 ${width} ${height}` };
  return block('svg', { ...root, width, height }, [
    element('title', {}, title),
    element('style', {}, STYLE),
    element('marker', head, element('path', { d: 'M0 0L8 4L0 8z' })),
    element('rect', { class: 'paper', width, height }),
    moved({ x: PADDING, y: PADDING }, picture.content),
  ]);
}

/** Groups are laid out inside first, and then as boxes among themselves. */
function graphOf(all: (Node | Group)[], links: Link[]): Drawing {
  const chosen = new Set(all.toSorted((a, b) => Number(!a.mark) - Number(!b.mark)).slice(0, MOST_BOXES));
  const nodes = all.filter((node) => chosen.has(node));
  const ids = new Set(nodes.map(({ id }) => id));
  const bundles = groupsOf(
    links.filter(({ source, target }) => source !== target && ids.has(source) && ids.has(target)),
    ({ source, target }) => [source, target],
  );
  const arrows = bundles.slice(0, MOST_ARROWS).map((bundle) => ({ ...bundle[0], ...textOf(labelsOf(bundle)), bundle }));
  const loopsOf = (id: string): Link[] => links.filter(({ source, target }) => source === id && target === id);
  const boxes = nodes.map((node) => ({ id: node.id, ...boxOf(node, loopsOf(node.id)) }));
  const { width, height, corners, routes } = layOut(boxes, arrows);
  const content = [
    arrows.map(({ bundle, mark }, index) => {
      const look = bundle.every((link) => link.mark === mark) ? mark : undefined;
      return element('path', { class: look, d: curve(routes[index].points), 'marker-end': 'url(#graph-head)' });
    }),
    arrows.map(({ width, height, content }, index) => {
      const { x, y } = routes[index].label;
      return moved({ x: x - width / 2, y: y - height / 2 }, [
        element('rect', { class: 'paper', width, height, rx: 4 }),
        content,
      ]);
    }),
    boxes.map((box, index) => moved(corners[index], box.content)),
  ];
  const hidden = all.length - nodes.length + bundles.length - arrows.length;
  return stack({ width, height, content }, textOf(hidden > 0 ? [{ text: `and ${hidden} more, not drawn` }] : []));
}

function labelsOf(links: Link[], prefix = ''): TextLine[] {
  return links
    .map((link) => ({
      text: prefix + linkText(link) + (link.mark === 'NeverReached' ? ' (never)' : ''),
      look: link.mark,
    }))
    .filter(({ text }) => text !== '');
}

/** A link from a node to itself is a line in its box. */
function boxOf(node: Node | Group, loops: Link[]): Drawing {
  const { label, mark, detail } = node;
  const notes = [detail, mark && node.category !== 'Awaited' && MARK_NOTES[mark]].flatMap((text) =>
    text ? [{ text }] : [],
  );
  const text = textOf([{ text: label, look: 'name' }, ...notes, ...labelsOf(loops, '↻ ')]);
  const isGroup = 'nodes' in node;
  const inside = isGroup ? stack(text, graphOf(node.nodes, node.links)) : text;
  const [width, height] = [inside.width + 2 * PADDING, inside.height + 2 * PADDING];
  const frame = element('rect', { class: mark ?? (isGroup ? 'group' : undefined), width, height, rx: 8 });
  return { width, height, content: [frame, moved({ x: PADDING, y: PADDING }, inside.content)] };
}

function textOf(lines: TextLine[]): Drawing {
  const texts = lines.map(({ text }) => clip(printable(text), 70));
  const content = texts.map((text, index) =>
    element('text', { class: lines[index].look, x: 2, y: index * LINE + 12 }, text),
  );
  return { width: lines.length && Math.ceil(widest(texts) * CHARACTER) + 4, height: lines.length * LINE, content };
}

function stack(above: Drawing, below: Drawing): Drawing {
  if (above.height === 0 || below.height === 0) return above.height === 0 ? below : above;
  const y = above.height + PADDING;
  const content = [above.content, moved({ x: 0, y }, below.content)];
  return { width: Math.max(above.width, below.width), height: y + below.height, content };
}

function pair({ x, y }: Point): string {
  return `${x.toFixed(1)} ${y.toFixed(1)}`;
}

function moved(to: Point, content: Content): Markup {
  return element('g', { transform: `translate(${pair(to)})` }, content);
}

/** Rounds each corner of the route. */
function curve(points: Point[]): string {
  const middle = (a: Point, b: Point): string => pair({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });
  const bends = points
    .slice(1, -1)
    .map((corner, index) => `L${middle(points[index], corner)}Q${pair(corner)} ${middle(corner, points[index + 2])}`);
  return `M${pair(points[0])}${bends.join('')}L${pair(points.at(-1)!)}`;
}
