import type { ElkExtendedEdge, ElkNode } from "elkjs/lib/elk-api";
import type { Diagram, Scene, SceneEdge, SceneNode, Size } from "../types";
import { layOutInChains } from "./chains";
import { corners, type Direction, endKey, leanings } from "./corners";
import { betweenOutlines, boundsOf, crossings, zoomToFit } from "./geometry";
import { edgeLettering, SHORT_LABEL, sized, stateDiameter } from "./lettering";
import { keptRanks, ranks } from "./ranks";
import { untangled } from "./untangle";
import { inWorker } from "./worker";

/** Up to this many nodes, every arrangement is tried. */
const FEW_NODES = 70;
/** Up to this many, nodes get the placement that is best and slowest. */
const VERY_FEW_NODES = 36;
const MANY_NODES = 150;
/** All unknown targets share one node, which grows to have this much of its side for each arrow. */
const ARROW_ROOM = 14;
const MOST_ARROWS = 40;
const LAYER_GAP = { DOWN: 30, RIGHT: 38 };

export interface Arrangement {
  direction: Direction;
  /** A cycle goes out on one side and comes back on the other, in half the length. */
  isFolded: boolean;
}

const ARRANGEMENTS: Arrangement[] = [
  { direction: "DOWN", isFolded: false },
  { direction: "RIGHT", isFolded: false },
  { direction: "DOWN", isFolded: true },
  { direction: "RIGHT", isFolded: true },
];

function options({ direction }: Arrangement, count: number) {
  const isLarge = count > MANY_NODES;
  return {
    "elk.algorithm": "layered",
    "elk.direction": direction,
    "elk.spacing.nodeNode": "24",
    "elk.spacing.edgeNode": "16",
    "elk.spacing.edgeEdge": "14",
    "elk.spacing.edgeLabel": "3",
    "elk.spacing.nodeSelfLoop": "18",
    "elk.layered.spacing.nodeNodeBetweenLayers": String(LAYER_GAP[direction]),
    "elk.layered.spacing.edgeNodeBetweenLayers": "16",
    "elk.layered.spacing.edgeEdgeBetweenLayers": "12",
    "elk.layered.thoroughness": isLarge ? "1" : count > VERY_FEW_NODES ? "3" : "10",
    "elk.layered.nodePlacement.strategy":
      count > VERY_FEW_NODES ? "BRANDES_KOEPF" : "NETWORK_SIMPLEX",
    "elk.layered.nodePlacement.bk.fixedAlignment": isLarge ? "LEFTUP" : "BALANCED",
    "elk.layered.crossingMinimization.greedySwitch.type": isLarge ? "OFF" : "TWO_SIDED",
    // The order of the text decides ties, so that an edit does not shuffle the picture.
    "elk.layered.considerModelOrder.strategy": isLarge ? "NONE" : "NODES_AND_EDGES",
  };
}

/** An earlier scene of the diagram tells what runs backwards, and by which corners edges should go. */
export async function arranged(
  diagram: Diagram,
  arrangement: Arrangement,
  earlier?: Scene,
): Promise<Scene> {
  const diameter = stateDiameter(diagram.nodes);
  const sizes = diagram.nodes.map((node) => {
    const size = sized(node, diameter);
    if (node.kind !== "unknown") return size;
    const side = arrangement.direction === "DOWN" ? "width" : "height";
    const arrows = diagram.edges.filter(({ target }) => target === node.id).length;
    return { ...size, [side]: Math.max(size[side], Math.min(arrows, MOST_ARROWS) * ARROW_ROOM) };
  });
  const numbers = new Map(diagram.nodes.map(({ id }, index) => [id, index]));
  const { direction, isFolded } = arrangement;
  const rank = (earlier && keptRanks(diagram, earlier, direction)) ?? ranks(diagram, isFolded);
  const routes = diagram.edges.map((edge) => ({
    edge,
    // The layout gets a graph without cycles, so that it is we who decide what runs backwards.
    isTurned: (rank.get(edge.source) ?? 0) > (rank.get(edge.target) ?? 0),
    text: edge.label ? edgeLettering(edge.label) : undefined,
  }));
  const leaning = earlier && sizes.length <= MANY_NODES ? leanings(earlier, direction) : undefined;
  const children = diagram.nodes.map(({ id, kind }, index): ElkNode => {
    const { width, height } = sizes[index] as Size;
    if (!leaning || kind !== "guard") return { id: `n${index}`, width, height };
    const ends = routes
      .filter(({ edge }) => edge.source === id || edge.target === id)
      .map(({ edge, isTurned }) => ({
        key: endKey(edge.id, id),
        isOnward: (edge.source === id) !== isTurned,
      }));
    const ports = corners(ends, { width, height }, direction, leaning);
    const layoutOptions = { "elk.portConstraints": ports.length > 0 ? "FIXED_POS" : "FREE" };
    return { id: `n${index}`, width, height, ports, layoutOptions };
  });
  const ports = new Set(children.flatMap(({ ports = [] }) => ports.map(({ id }) => id)));
  const edges = routes.map(({ edge, isTurned, text }, index): ElkExtendedEdge => {
    const ends = [edge.source, edge.target].map((id) => {
      const port = endKey(edge.id, id);
      return ports.has(port) ? port : `n${numbers.get(id)}`;
    });
    if (isTurned) ends.reverse();
    const isControl = diagram.kind === "control";
    const isRoomy = ports.has(endKey(edge.id, edge.source)) || sizes.length > MANY_NODES;
    const isAtSource = isControl && isRoomy && (text?.width ?? 0) <= SHORT_LABEL;
    const layoutOptions = {
      "elk.edgeLabels.placement": isAtSource ? (isTurned ? "HEAD" : "TAIL") : "CENTER",
      // Between two edges, a label beside one would seem to belong to either.
      "elk.edgeLabels.inline": String(isControl && !isAtSource && edge.source !== edge.target),
    };
    const labels = text
      ? [{ text: "label", width: text.width + 4, height: text.height, layoutOptions }]
      : [];
    return { id: `e${index}`, sources: ends.slice(0, 1), targets: ends.slice(1), labels };
  });
  const layoutOptions = options(arrangement, children.length);
  const root = { id: "root", layoutOptions, children, edges };
  const graph = await (children.length > MANY_NODES
    ? layOutInChains(root, direction, LAYER_GAP[direction], inWorker)
    : inWorker(root));

  const nodes = diagram.nodes.map((node, index): SceneNode => {
    const { x = 0, y = 0 } = graph.children?.[index] ?? {};
    return { node, x, y, ...(sizes[index] as (typeof sizes)[number]) };
  });
  const nodeAt = (id: string) => nodes[numbers.get(id) as number] as SceneNode;
  const routed = routes.map(({ edge, isTurned, text }, index): SceneEdge => {
    const { sections: [section] = [], labels: [label] = [] } = graph.edges?.[index] ?? {};
    if (!section) throw new Error("The layout has left out an edge.");
    const route = [section.startPoint, ...(section.bendPoints ?? []), section.endPoint];
    if (isTurned) route.reverse();
    const points = betweenOutlines(route, nodeAt(edge.source), nodeAt(edge.target));
    return { edge, points, label: text && { ...text, x: (label?.x ?? 0) + 2, y: label?.y ?? 0 } };
  });
  return { diagram, nodes, edges: routed, bounds: boundsOf(nodes, routed) };
}

/** Trying every arrangement of a larger one would take too long. */
export const mayBeRearranged = ({ nodes, edges }: Diagram) =>
  nodes.length <= FEW_NODES && edges.length <= 2 * FEW_NODES;

/** The arrangement that can be shown largest in that room, with few crossings. */
export async function bestArranged(diagram: Diagram, room: Size) {
  const isSmall = mayBeRearranged(diagram);
  const tried = await Promise.all(
    ARRANGEMENTS.slice(0, isSmall ? undefined : 1).map(async (arrangement) => {
      const scene = await arranged(diagram, arrangement);
      const zoom = Math.min(1, zoomToFit(scene.bounds, room));
      const tangle = isSmall ? crossings(scene.edges) : 0;
      return {
        arrangement,
        scene,
        score: zoom * 0.85 ** tangle * (arrangement.isFolded ? 0.85 : 1),
      };
    }),
  );
  const { arrangement, scene } = tried.reduce((best, each) =>
    each.score > best.score ? each : best,
  );
  const hasCorners =
    diagram.nodes.length <= MANY_NODES && diagram.nodes.some(({ kind }) => kind === "guard");
  const cornered = hasCorners ? await arranged(diagram, arrangement, scene) : scene;
  // The arrangement is a copy, by which the camera knows a fresh layout from an edit.
  return { arrangement: { ...arrangement }, scene: isSmall ? untangled(cornered) : cornered };
}
