// An edit that changes only words leaves everything where it is, as long as the new words have room.
import type { Box, Diagram, Point, Scene, SceneEdge, SceneNode, Size } from "../types";
import { around, boundsOf, centre, ontoOutline, segments } from "./geometry";
import { edgeLettering, sized, stateDiameter } from "./lettering";

const BETWEEN_NODES = 12;
const BESIDE_LINES = 6;
/** Of the stretch by which an edge meets a node: room for an arrow's head. */
const SHORTEST_END = 12;

/** Without ids, which change with the name of a state. */
function structure({ nodes, edges }: Diagram) {
  const numbers = new Map(nodes.map(({ id }, index) => [id, index]));
  return JSON.stringify([
    nodes.map(({ kind }) => kind),
    edges.map(({ source, target, label }) => [numbers.get(source), numbers.get(target), !label]),
  ]);
}

const isSameSize = (one: Size, other: Size) =>
  one.width === other.width && one.height === other.height;

const centredOn = <Thing extends Size>(old: Box, thing: Thing) => ({
  ...thing,
  x: old.x + (old.width - thing.width) / 2,
  y: old.y + (old.height - thing.height) / 2,
});

const meet = (one: Box, other: Box, gap = 0) =>
  one.x < other.x + other.width + gap &&
  other.x < one.x + one.width + gap &&
  one.y < other.y + other.height + gap &&
  other.y < one.y + one.height + gap;

const stretches = ({ points }: SceneEdge) =>
  segments(points).map((ends) => around(ends.map((end) => ({ ...end, width: 0, height: 0 }))));

/** Where the stretch from `before` to `end` meets the node now, if it still does. */
function slid(end: Point, before: Point, node: SceneNode) {
  const isUpright = Math.abs(end.x - before.x) < Math.abs(end.y - before.y);
  const [along, across] = isUpright ? (["y", "x"] as const) : (["x", "y"] as const);
  const [depth, breadth] = isUpright ? [node.height, node.width] : [node.width, node.height];
  const [middle, sign] = [centre(node), Math.sign(end[along] - before[along])];
  const border = { ...end, [along]: middle[along] - (sign * depth) / 2 };
  const hits = Math.abs(end[across] - middle[across]) <= breadth / 2 - BESIDE_LINES;
  const isLong = sign * (border[along] - before[along]) >= SHORTEST_END;
  return hits && isLong ? ontoOutline(border, before, node) : undefined;
}

/** The edge with its new words, and with its ends on those nodes that have changed their size. */
function refittedEdge(
  old: SceneEdge,
  edge: SceneEdge["edge"],
  resized: Map<string, SceneNode>,
): SceneEdge | undefined {
  const [source, target] = [resized.get(edge.source), resized.get(edge.target)];
  const points = [...old.points];
  const [first, second] = points as [Point, Point];
  const start = source ? slid(first, second, source) : first;
  if (!start) return;
  points[0] = start;
  const [before, last] = points.slice(-2) as [Point, Point];
  const end = target ? slid(last, before, target) : last;
  if (!end) return;
  points[points.length - 1] = end;
  if (!old.label || !edge.label) return { edge, points };
  const label = centredOn(old.label, edgeLettering(edge.label));
  // A `yes` or `no` goes with the corner that it stands at.
  if (meet(old.label, { ...first, width: 0, height: 0 }, BETWEEN_NODES)) {
    label.x += start.x - first.x;
    label.y += start.y - first.y;
  }
  return { edge, points, label };
}

function nodeHasRoom(box: SceneNode, nodes: SceneNode[], edges: SceneEdge[]) {
  if (nodes.some((other) => other !== box && meet(box, other, BETWEEN_NODES))) return false;
  return edges.every((routed) => {
    const { source, target } = routed.edge;
    const [from, to] = [source === box.node.id ? 1 : 0, target === box.node.id ? -1 : undefined];
    const passing = stretches(routed).slice(from, to);
    const isOnLabel = routed.label && meet(box, routed.label);
    return !isOnLabel && !passing.some((stretch) => meet(box, stretch, BESIDE_LINES));
  });
}

/** A label that lay beside its own edge has to stay beside it. */
function labelHasRoom(routed: SceneEdge, old: SceneEdge, nodes: SceneNode[], edges: SceneEdge[]) {
  const { label } = routed;
  if (!label || !old.label) return true;
  if (isSameSize(label, old.label) && label.x === old.label.x && label.y === old.label.y)
    return true;
  const covered = (each: SceneEdge) =>
    stretches(each).filter((stretch) => each.label && meet(each.label, stretch)).length;
  const others = edges.filter((other) => other !== routed);
  const lines = others.flatMap((other) => [
    ...stretches(other),
    ...(other.label ? [other.label] : []),
  ]);
  const ends = [routed.points[0], routed.points.at(-1)] as Point[];
  const isInline = covered(old) > 0;
  return (
    covered(routed) === covered(old) &&
    !nodes.some((node) => meet(label, node)) &&
    !lines.some((line) => meet(label, line, BESIDE_LINES)) &&
    !(isInline && ends.some((end) => meet(label, { ...end, width: 0, height: 0 }, SHORTEST_END)))
  );
}

/** The scene with the words of `diagram`, or nothing if that has to be laid out. */
export function refitted(scene: Scene, diagram: Diagram): Scene | undefined {
  if (structure(scene.diagram) !== structure(diagram)) return;
  const diameter = stateDiameter(diagram.nodes);
  const resized = new Map<string, SceneNode>();
  const nodes = diagram.nodes.map((node, index) => {
    const old = scene.nodes[index] as SceneNode;
    const placed = centredOn(old, { node, ...sized(node, diameter) });
    if (!isSameSize(placed, old)) resized.set(node.id, placed);
    return placed;
  });
  const oldEdge = (index: number) => scene.edges[index] as SceneEdge;
  const edges = diagram.edges.map((edge, index) => refittedEdge(oldEdge(index), edge, resized));
  if (!edges.every((routed) => routed !== undefined)) return;
  const fits =
    [...resized.values()].every((node) => nodeHasRoom(node, nodes, edges)) &&
    edges.every((routed, index) => labelHasRoom(routed, oldEdge(index), nodes, edges));
  return fits ? { diagram, nodes, edges, bounds: boundsOf(nodes, edges) } : undefined;
}
