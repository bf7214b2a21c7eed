// An edit's new nodes and edges go into the free room of the picture, so that nothing else moves.
import type { Box, Diagram, DiagramEdge, DiagramNode, Scene, SceneEdge, SceneNode } from "../types";
import { boundsOf, centre, centredAt, meet, overhang } from "./geometry";
import {
  BEND,
  CROSSING,
  gapBetween,
  isFree,
  joined,
  near,
  type Obstacles,
  obstaclesOf,
} from "./obstacles";
import { refitted, sizesIn } from "./refit";
import { route } from "./routing";

/** Of new parts, in one edit. */
const MOST_PARTS = 12;
/** The share of a picture that may be added or taken away before it is laid out afresh. */
const MOST_CHANGE = 0.4;
/** What a route may cost beyond the distance of its ends. Four crossings would be a tangle. */
const MOST_TOLL = 4 * CROSSING;

const BETWEEN_NODES = 30;
const BESIDE_LINES = 16;
const GRID = 28;
const GRID_REACH = 10;
const PLACES_TRIED = 8;

const grid = Array.from({ length: 2 * GRID_REACH + 1 }, (_, index) => (index - GRID_REACH) * GRID);

const isInLine = (one: Box, other: Box) =>
  Math.abs(2 * (one.x - other.x) + one.width - other.width) < 1 ||
  Math.abs(2 * (one.y - other.y) + one.height - other.height) < 1;

class Patch {
  readonly nodes: Map<string, SceneNode>;
  readonly edges: Map<string, SceneEdge>;

  constructor(
    private readonly diagram: Diagram,
    private readonly bounds: Box,
    kept: { nodes: SceneNode[]; edges: SceneEdge[] },
  ) {
    this.nodes = new Map(kept.nodes.map((placed) => [placed.node.id, placed]));
    this.edges = new Map(kept.edges.map((routed) => [routed.edge.id, routed]));
  }

  private obstacles() {
    return obstaclesOf([...this.nodes.values()], [...this.edges.values()]);
  }

  /** The placed nodes that the node's edges come from or lead to, in that order. */
  neighbours({ id }: DiagramNode) {
    const { edges } = this.diagram;
    const ids = [
      ...edges.flatMap(({ source, target }) => (target === id ? source : [])),
      ...edges.flatMap(({ source, target }) => (source === id ? target : [])),
    ];
    return ids.flatMap((other) => this.nodes.get(other) ?? []);
  }

  /** Routes the edges one after another, if together they cost less than `limit`. */
  private routes(edges: DiagramEdge[], start: Obstacles, limit: number, newcomer?: SceneNode) {
    const at = (id: string) => this.nodes.get(id) ?? (newcomer as SceneNode);
    let obstacles = joined(start, obstaclesOf(newcomer ? [newcomer] : [], []));
    const gaps = edges.map(({ source, target }) => gapBetween(at(source), at(target)));
    const routed: SceneEdge[] = [];
    const shortest = gaps.reduce((sum, gap) => sum + gap, 0);
    let cost = shortest;
    for (const [index, edge] of edges.entries()) {
      const gap = gaps[index] ?? 0;
      const most = gap + Math.min(MOST_TOLL, limit - cost);
      const found = most > gap && route(edge, at(edge.source), at(edge.target), obstacles, most);
      if (!found) return;
      obstacles = joined(obstacles, obstaclesOf([], [found.routed]));
      routed.push({ ...found.routed, isAdded: true });
      cost += found.cost - gap;
    }
    return { routed, cost, isDirect: cost - shortest <= 2 * BEND * edges.length };
  }

  /** Free places around the first neighbour: the most promising ones, each apart from the others. */
  private places(size: Box, neighbours: Box[], obstacles: Obstacles) {
    const home = centre(neighbours[0] ?? this.bounds);
    const guessed = grid.flatMap((dx) =>
      grid.map((dy) => {
        const box = {
          x: home.x + dx - size.width / 2,
          y: home.y + dy - size.height / 2,
          width: size.width,
          height: size.height,
        };
        let guess = overhang(this.bounds, box) / 2;
        neighbours.forEach((other, index) => {
          guess += (gapBetween(box, other) + (isInLine(box, other) ? 0 : BEND)) / (index ? 2 : 1);
        });
        return { box, guess };
      }),
    );
    const close = near(obstacles, centredAt(home, size), GRID * GRID_REACH + BETWEEN_NODES);
    const found: Box[] = [];
    for (const { box } of guessed.sort((one, other) => one.guess - other.guess)) {
      if (found.some((other) => meet(box, other))) continue;
      if (isFree(box, close, BETWEEN_NODES, BESIDE_LINES)) found.push(box);
      if (found.length === PLACES_TRIED) break;
    }
    return found;
  }

  /** Puts the node where its edges to the placed nodes are cheapest, if there is such a place. */
  place(unplaced: SceneNode) {
    const { id } = unplaced.node;
    const isThere = (end: string) => end === id || this.nodes.has(end);
    const edges = this.diagram.edges.filter(
      ({ source, target }) =>
        (source === id || target === id) && isThere(source) && isThere(target),
    );
    const obstacles = this.obstacles();
    let best: { placed: SceneNode; routed: SceneEdge[]; cost: number } | undefined;
    const neighbours = this.neighbours(unplaced.node);
    // With no edges yet, it goes beside the node before it in the text.
    const before = this.diagram.nodes[this.diagram.nodes.indexOf(unplaced.node) - 1];
    const homes =
      neighbours.length > 0 ? neighbours : [this.nodes.get(before?.id ?? "") ?? this.bounds];
    for (const box of this.places(unplaced, homes, obstacles)) {
      const placed = { ...unplaced, ...box };
      const toll = overhang(this.bounds, box) / 2;
      // A later place has to be better by a bend, or it is not worth the search.
      const limit = best ? best.cost - toll - BEND : Infinity;
      const found = limit > 0 && this.routes(edges, obstacles, limit, placed);
      if (!found) continue;
      best = { placed, routed: found.routed, cost: found.cost + toll };
      if (found.isDirect) break;
    }
    if (best) this.nodes.set(id, best.placed);
    return this.take(best);
  }

  /** Routes the new edges between the placed nodes. */
  connect() {
    const edges = this.diagram.edges.filter(
      ({ id, source, target }) =>
        !this.edges.has(id) && this.nodes.has(source) && this.nodes.has(target),
    );
    return edges.length === 0 || this.take(this.routes(edges, this.obstacles(), Infinity));
  }

  private take(found?: { routed: SceneEdge[] }) {
    for (const routed of found?.routed ?? []) this.edges.set(routed.edge.id, routed);
    return found !== undefined;
  }
}

const count = ({ nodes, edges }: { nodes: unknown[]; edges: unknown[] }) =>
  nodes.length + edges.length;

/** The scene after an edit, or nothing if the new parts have no tidy place in it. */
export function patched(scene: Scene, diagram: Diagram): Scene | undefined {
  const kept = refitted(scene, diagram);
  if (!kept) return;
  const [gained, lost] = [count(diagram) - count(kept), count(scene) - count(kept)];
  const added = gained + [...kept.nodes, ...kept.edges].filter(({ isAdded }) => isAdded).length;
  const isChanged = gained + lost > 0;
  const isWorn = Math.max(added, lost) > MOST_CHANGE * count(diagram);
  if (gained > MOST_PARTS || (isChanged && isWorn)) return;

  const [patch, sizeOf] = [new Patch(diagram, scene.bounds, kept), sizesIn(scene)];
  if (!patch.connect()) return;
  const waiting = diagram.nodes.filter(({ id }) => !patch.nodes.has(id));
  while (waiting.length > 0) {
    const next = waiting.findIndex((node) => patch.neighbours(node).length > 0);
    const [node] = waiting.splice(Math.max(0, next), 1) as [DiagramNode];
    if (!patch.place({ ...centredAt({ x: 0, y: 0 }, sizeOf(node)), node, isAdded: true })) return;
  }
  const nodes = diagram.nodes.map(({ id }) => patch.nodes.get(id) as SceneNode);
  const edges = diagram.edges.map(({ id }) => patch.edges.get(id) as SceneEdge);
  const isPatched = isChanged || scene.isPatched;
  return { diagram, nodes, edges, bounds: boundsOf(nodes, edges), isPatched };
}
