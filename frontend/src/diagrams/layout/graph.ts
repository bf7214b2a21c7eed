import ELK, { type ElkExtendedEdge, type ElkNode } from "elkjs/lib/elk-api";
import workerUrl from "elkjs/lib/elk-worker.min.js?url";
import type { Diagram, Point, Scene, SceneEdge, SceneNode, Size } from "../types";
import { layOutInChains } from "./chains";
import { corners, type Direction, endKey, leanings } from "./corners";
import { boundsOf, crossings, ontoOutline, zoomToFit } from "./geometry";
import { edgeLettering, sized, stateDiameter } from "./lettering";

/** Up to this many nodes, every arrangement is tried. */
const FEW_NODES = 70;
/** Up to this many, nodes get the placement that is best and slowest. */
const VERY_FEW_NODES = 36;
const MANY_NODES = 150;
const SHORT_LABEL = 30;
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

let running: { elk: InstanceType<typeof ELK>; failure: Promise<never> } | undefined;

function inWorker(graph: ElkNode) {
  if (!running) {
    const worker = new Worker(workerUrl);
    const failure = new Promise<never>((_, reject) =>
      worker.addEventListener("error", () => {
        running = undefined;
        reject(new Error("The part of the page that lays out diagrams could not be loaded."));
      }),
    );
    running = { elk: new ELK({ workerFactory: () => worker, algorithms: ["layered"] }), failure };
  }
  return Promise.race([running.elk.layout(graph), running.failure]);
}

/** The order in which a search from the first node meets the others. */
function ranks({ nodes, edges }: Diagram, isFolded: boolean) {
  const next = new Map(nodes.map(({ id }) => [id, [] as string[]]));
  for (const { source, target } of edges) next.get(source)?.push(target);
  if (isFolded) for (const { source, target } of edges) next.get(target)?.push(source);
  const met = new Set<string>();
  if (isFolded) {
    for (const { id } of nodes) {
      const queue = new Set(met.has(id) ? [] : [id]);
      for (const each of queue) for (const other of next.get(each) ?? []) queue.add(other);
      for (const each of queue) met.add(each);
    }
    return new Map([...met].map((id, rank) => [id, rank]));
  }
  const finished: string[] = [];
  const visit = (id: string) => {
    if (met.has(id)) return;
    met.add(id);
    next.get(id)?.forEach(visit);
    finished.push(id);
  };
  for (const { id } of nodes) visit(id);
  return new Map(finished.reverse().map((id, rank) => [id, rank]));
}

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

/** An earlier scene of the diagram tells by which corner each edge of a diamond should go. */
export async function arranged(
  diagram: Diagram,
  arrangement: Arrangement,
  earlier?: Scene,
): Promise<Scene> {
  const diameter = stateDiameter(diagram.nodes);
  const sizes = diagram.nodes.map((node) => sized(node, diameter));
  const numbers = new Map(diagram.nodes.map(({ id }, index) => [id, index]));
  const rank = ranks(diagram, arrangement.isFolded);
  const routes = diagram.edges.map((edge) => ({
    edge,
    // The layout gets a graph without cycles, so that it is we who decide what runs backwards.
    isTurned: (rank.get(edge.source) ?? 0) > (rank.get(edge.target) ?? 0),
    text: edge.label ? edgeLettering(edge.label) : undefined,
  }));
  const { direction } = arrangement;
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
    const points = [section.startPoint, ...(section.bendPoints ?? []), section.endPoint];
    if (isTurned) points.reverse();
    const [first, second] = points as [Point, Point];
    const [before, last] = points.slice(-2) as [Point, Point];
    points[0] = ontoOutline(first, second, nodeAt(edge.source));
    points[points.length - 1] = ontoOutline(last, before, nodeAt(edge.target));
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
  return { arrangement, scene: hasCorners ? await arranged(diagram, arrangement, scene) : scene };
}
