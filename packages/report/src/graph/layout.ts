import dagre from '@dagrejs/dagre';

export interface Size {
  width: number;
  height: number;
}

export interface Point {
  x: number;
  y: number;
}

export interface Layout extends Size {
  /** The top left corner of each box, in the order given. */
  corners: Point[];
  /** The course of each arrow, and the centre of its label. */
  routes: { points: Point[]; label: Point }[];
}

/** Lays boxes out from left to right. An arrow's size is its label's; no two join the same boxes the same way. */
export function layOut(
  boxes: (Size & { id: string })[],
  arrows: (Size & { source: string; target: string })[],
): Layout {
  if (boxes.length === 0) return { width: 0, height: 0, corners: [], routes: [] };
  const graph = new dagre.graphlib.Graph();
  graph.setGraph({ rankdir: 'LR', nodesep: 20, edgesep: 12, ranksep: 44 });
  // Dagre keeps nodes in plain objects and parts keys at control characters, so it never sees a user's name.
  const keys = new Map(boxes.map(({ id }, index) => [id, `n${index}`]));
  for (const { id, width, height } of boxes) graph.setNode(keys.get(id)!, { width, height });
  for (const { source, target, width, height } of arrows) {
    graph.setEdge(keys.get(source)!, keys.get(target)!, { width, height, labelpos: 'c' });
  }
  dagre.layout(graph);
  return {
    width: graph.graph().width,
    height: graph.graph().height,
    corners: boxes.map(({ id, width, height }) => {
      const { x, y } = graph.node(keys.get(id)!);
      return { x: x - width / 2, y: y - height / 2 };
    }),
    routes: arrows.map(({ source, target, width }) => {
      const {
        points,
        x = 0,
        y = 0,
      }: { points: Point[]; x?: number; y?: number } = graph.edge(keys.get(source)!, keys.get(target)!);
      // An arrow runs level under its whole label, or rounding that corner would take it away from the label.
      const half = (Math.sign(points.at(-1)!.x - points[0].x) * width) / 2;
      const level = points.flatMap((point) =>
        point.x === x && point.y === y
          ? [
              { x: x - half, y },
              { x: x + half, y },
            ]
          : point,
      );
      return { points: level, label: { x, y } };
    }),
  };
}
