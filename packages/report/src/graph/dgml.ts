import { block, element, type Markup, xmlDocument } from '../xml/element.js';
import { type Graph, type Link, linkText, type Mark, type Node } from './graph.js';

const MARKS: Record<Mark, Record<string, string>> = {
  Failure: { Label: 'Failure', Background: '#FFFFE3E3', Stroke: '#FFCF222E' },
  Departure: { Label: 'Departure', Background: '#FFFFF3D1', Stroke: '#FF9A6700' },
  NeverReached: { Label: 'Never reached', Background: '#FFFFE3E3', Stroke: '#FFCF222E', StrokeDashArray: '4,3' },
};

/** Visual Studio's Directed Graph Markup Language. A mark is a second category. */
export function dgml({ title, groups, links }: Graph): string {
  const nodes = groups.flatMap((group) => [
    nodeOf(group, group.nodes.length > 0),
    ...group.nodes.map((node) => nodeOf(node, false)),
  ]);
  const contains = groups.flatMap(({ id, nodes }) =>
    nodes.map((node) => element('Link', { Source: id, Target: node.id, Category: 'Contains' })),
  );
  const categories = Object.entries(MARKS).map(([Id, look]) => element('Category', { Id, ...look }));
  return xmlDocument(
    block('DirectedGraph', { xmlns: 'http://schemas.microsoft.com/vs/2009/dgml', Title: title }, [
      block('Nodes', {}, nodes),
      block('Links', {}, [...contains, ...[...groups.flatMap((group) => group.links), ...links].map(linkOf)]),
      block('Categories', {}, categories),
    ]),
  );
}

function nodeOf({ id, label, category, detail, mark }: Node, holdsOthers: boolean): Markup {
  const attributes = { Id: id, Label: label, Category: category, Description: detail };
  return element(
    'Node',
    { ...attributes, Group: holdsOthers ? 'Expanded' : undefined },
    mark && element('Category', { Ref: mark }),
  );
}

/** `Index` keeps two links between the same nodes apart. */
function linkOf(link: Link, index: number): Markup {
  const { source, target, category, mark } = link;
  const attributes = { Source: source, Target: target, Index: index, Label: linkText(link) || undefined };
  return element('Link', { ...attributes, Category: category }, mark && element('Category', { Ref: mark }));
}
