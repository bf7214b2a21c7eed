import type { Box, Point, Scene, SceneEdge, SceneNode, Size } from "../types";

const CORNER = 8;
const LABEL_MARGIN = 6;
/** About the size of the count on an edge. */
const COUNT = { width: 24, height: 12 };

export const centre = ({ x, y, width, height }: Box) => ({ x: x + width / 2, y: y + height / 2 });

const distance = (one: Point, other: Point) => Math.hypot(other.x - one.x, other.y - one.y);

export function towards(from: Point, to: Point, length: number) {
  const share = length / (distance(from, to) || 1);
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}

export function segments(points: Point[]) {
  return points.slice(1).map((to, index) => [points[index] as Point, to] as const);
}

export function around(boxes: Box[]): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y, width, height } of boxes) {
    [left, top] = [Math.min(left, x), Math.min(top, y)];
    [right, bottom] = [Math.max(right, x + width), Math.max(bottom, y + height)];
  }
  if (boxes.length === 0) return { x: 0, y: 0, width: 0, height: 0 };
  return { x: left, y: top, width: right - left, height: bottom - top };
}

export const spanned = (one: Point, other: Point): Box => ({
  x: Math.min(one.x, other.x),
  y: Math.min(one.y, other.y),
  width: Math.abs(one.x - other.x),
  height: Math.abs(one.y - other.y),
});

export const stretches = (points: Point[]) =>
  segments(points).map(([from, to]) => spanned(from, to));

/** Whether they overlap, or come nearer than `gap`. */
export const meet = (one: Box, other: Box, gap = 0) =>
  one.x < other.x + other.width + gap &&
  other.x < one.x + one.width + gap &&
  one.y < other.y + other.height + gap &&
  other.y < one.y + one.height + gap;

/** How far the box juts out of the bounds. */
export const overhang = (bounds: Box, box: Box) =>
  Math.max(0, bounds.x - box.x, box.x + box.width - bounds.x - bounds.width) +
  Math.max(0, bounds.y - box.y, box.y + box.height - bounds.y - bounds.height);

export const centredAt = <Thing extends Size>({ x, y }: Point, thing: Thing) => ({
  ...thing,
  x: x - thing.width / 2,
  y: y - thing.height / 2,
});

export const edgeBox = ({ points, label }: SceneEdge) =>
  around([...stretches(points), ...(label ? [label] : [])]);

export const boundsOf = (nodes: SceneNode[], edges: SceneEdge[]) =>
  around([...nodes, ...edges.map(edgeBox), ...edges.flatMap(({ time }) => time ?? [])]);

export const zoomToFit = (bounds: Size, room: Size) =>
  Math.min(room.width / (bounds.width || 1), room.height / (bounds.height || 1));

/** Edges are routed to a node's box. This takes an end on to the circle or diamond inside it. */
export function ontoOutline(end: Point, before: Point, box: SceneNode): Point {
  const { kind } = box.node;
  if (kind === "rule" || kind === "instance") return end;
  const isUpright = Math.abs(end.x - before.x) < Math.abs(end.y - before.y);
  const [along, across] = isUpright ? (["y", "x"] as const) : (["x", "y"] as const);
  const [depth, breadth] = isUpright ? [box.height, box.width] : [box.width, box.height];
  const offset = Math.abs(end[across] - centre(box)[across]);
  const radius = Math.min(depth, breadth) / 2;
  const intoCurve = Math.min(radius, Math.max(0, offset - (breadth / 2 - radius)));
  const gap =
    kind === "guard"
      ? (offset / breadth) * depth
      : radius - Math.sqrt(radius ** 2 - intoCurve ** 2);
  return { ...end, [along]: end[along] + Math.sign(end[along] - before[along]) * gap };
}

/** The route from box to box, with its ends on the outlines. */
export function betweenOutlines(points: Point[], source: SceneNode, target: SceneNode) {
  const [first, second] = points as [Point, Point];
  const [before, last] = points.slice(-2) as [Point, Point];
  return [
    ontoOutline(first, second, source),
    ...points.slice(1, -1),
    ontoOutline(last, before, target),
  ];
}

/** SVG path data, with rounded corners. */
export function pathThrough(points: Point[]) {
  const text = ({ x, y }: Point) => `${x.toFixed(1)} ${y.toFixed(1)}`;
  return points
    .map((point, index) => {
      const [before, after] = [points[index - 1], points[index + 1]];
      if (!before || !after) return `${before ? "L" : "M"}${text(point)}`;
      const radius = Math.min(CORNER, distance(before, point) / 2, distance(point, after) / 2);
      return `L${text(towards(point, before, radius))}Q${text(point)} ${text(towards(point, after, radius))}`;
    })
    .join("");
}

/** The parts of a stretch before and after a label that lies on it. */
function beside(label: Box, line: Box): Box[] {
  if (!meet(label, line)) return [line];
  const [axis, extent] =
    line.width > line.height ? (["x", "width"] as const) : (["y", "height"] as const);
  const [start, end] = [label[axis] - LABEL_MARGIN, label[axis] + label[extent] + LABEL_MARGIN];
  return [
    { ...line, [extent]: start - line[axis] },
    { ...line, [axis]: end, [extent]: line[axis] + line[extent] - end },
  ];
}

/** The middle of the longest stretch that the label leaves free, or else the label's corner. */
export function midway({ edge, points, label }: SceneEdge) {
  const length = ({ width, height }: Size) => width + height;
  // The branches of a selection share all but their last stretch.
  const free = stretches(edge.source.endsWith(".fork") ? points.slice(-2) : points)
    .flatMap((line) => (label ? beside(label, line) : line))
    .reduce((one, other) => (length(other) > length(one) ? other : one));
  const middle = centre(free);
  const isCovered = label && meet(centredAt(middle, COUNT), label);
  return isCovered ? { x: label.x + label.width + COUNT.width / 2, y: label.y } : middle;
}

export function crossings(edges: SceneEdge[]) {
  const all = edges.flatMap(({ points }) => segments(points));
  const isBetween = (value: number, one: number, other: number) =>
    value > Math.min(one, other) + 1 && value < Math.max(one, other) - 1;
  let count = 0;
  for (const [a, b] of all.filter(([a, b]) => Math.abs(a.y - b.y) < 1)) {
    for (const [c, d] of all) {
      if (isBetween(c.x, a.x, b.x) && isBetween(a.y, c.y, d.y)) count++;
    }
  }
  return count;
}

/** Shifts a scene so that the nodes it shares with an earlier one move as little as they can. */
export function anchored(scene: Scene, earlier: Scene): Scene {
  const old = new Map(earlier.nodes.map((each) => [each.node.id, centre(each)]));
  const median = (axis: "x" | "y") => {
    const moves = scene.nodes.flatMap((each) => {
      const before = old.get(each.node.id);
      return before ? before[axis] - centre(each)[axis] : [];
    });
    return moves.sort((one, other) => one - other)[moves.length >> 1] ?? 0;
  };
  const [dx, dy] = [median("x"), median("y")];
  const moved = <Thing extends Point>(thing: Thing) => ({
    ...thing,
    x: thing.x + dx,
    y: thing.y + dy,
  });
  return {
    diagram: scene.diagram,
    bounds: moved(scene.bounds),
    nodes: scene.nodes.map(moved),
    edges: scene.edges.map(({ edge, points, label }) => ({
      edge,
      points: points.map(moved),
      label: label && moved(label),
    })),
  };
}
