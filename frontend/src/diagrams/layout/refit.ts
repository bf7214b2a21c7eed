// What an edit leaves of a picture stays where it is, as long as its new words have room.
import type { Diagram, DiagramNode, Point, Scene, SceneEdge, SceneNode, Size } from "../types";
import { centre, centredAt, meet, ontoOutline, stretches } from "./geometry";
import { edgeLettering, sized, stateDiameter } from "./lettering";
import { matched } from "./matching";

const BETWEEN_NODES = 12;
const BESIDE_LINES = 6;
/** Of the stretch by which an edge meets a node: room for an arrow's head. */
const SHORTEST_END = 12;

const isSameSize = (one: Size, other: Size) =>
  one.width === other.width && one.height === other.height;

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

/** The edge with its head on the outline of its target, which has grown over where it was. */
export function withHeadOn(routed: SceneEdge, target: SceneNode) {
  const [before, last] = routed.points.slice(-2) as [Point, Point];
  return { ...routed, points: routed.points.with(-1, slid(last, before, target) ?? last) };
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
  if (!old.label || !edge.label) return { ...old, edge, points };
  const label = centredAt(centre(old.label), edgeLettering(edge.label));
  // A `yes` or `no` goes with the corner that it stands at.
  if (meet(old.label, { ...first, width: 0, height: 0 }, BETWEEN_NODES)) {
    label.x += start.x - first.x;
    label.y += start.y - first.y;
  }
  return { ...old, edge, points, label };
}

function nodeHasRoom(box: SceneNode, nodes: SceneNode[], edges: SceneEdge[]) {
  if (nodes.some((other) => other !== box && meet(box, other, BETWEEN_NODES))) return false;
  return edges.every((routed) => {
    const { source, target } = routed.edge;
    const [from, to] = [source === box.node.id ? 1 : 0, target === box.node.id ? -1 : undefined];
    const passing = stretches(routed.points).slice(from, to);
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
    stretches(each.points).filter((stretch) => each.label && meet(each.label, stretch)).length;
  const others = edges.filter((other) => other !== routed);
  const lines = others.flatMap((other) => [
    ...stretches(other.points),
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

/** A longer name enlarges only its own circle, so that the others need not move. */
export function sizesIn({ nodes }: Scene) {
  const circles = nodes.filter(
    ({ node, width, height }) => node.kind === "state" && width === height,
  );
  const usual = circles.length > 0 ? Math.min(...circles.map(({ width }) => width)) : 0;
  return (node: DiagramNode) => sized(node, Math.max(usual, stateDiameter([node])));
}

/**
 * The parts of `diagram` that the scene has a place for, with their new words. Nothing if a node
 * has outgrown the place that a layout gave it: the next layout will just move its neighbours aside.
 */
export function refitted(scene: Scene, diagram: Diagram) {
  const [pairs, sizeOf] = [matched(scene, diagram), sizesIn(scene)];
  const resized = new Map<string, SceneNode>();
  const nodes = [...pairs.nodes].map(([node, old]): SceneNode => {
    const size = node.kind === "unknown" ? old : sizeOf(node);
    if (isSameSize(size, old)) return { ...old, node, lines: size.lines };
    const placed = centredAt(centre(old), { ...old, ...size, node });
    resized.set(node.id, placed);
    return placed;
  });
  const tried = [...pairs.edges].map(([edge, old]) => ({
    edge,
    old,
    routed: refittedEdge(old, edge, resized),
  }));
  const edges = tried.flatMap(({ routed }) => routed ?? []);
  const unfit = tried.filter(
    ({ routed, old }) => !routed || !labelHasRoom(routed, old, nodes, edges),
  );
  const cramped = [...resized.values()].filter((node) => !nodeHasRoom(node, nodes, edges));
  if ([...cramped, ...unfit.map(({ old }) => old)].some(({ isAdded }) => !isAdded)) return;
  const gone = new Set([
    ...cramped.map(({ node }) => node.id),
    ...unfit.map(({ edge }) => edge.id),
  ]);
  return {
    nodes: nodes.filter(({ node }) => !gone.has(node.id)),
    edges: edges.filter(
      ({ edge }) => ![edge.id, edge.source, edge.target].some((id) => gone.has(id)),
    ),
  };
}
