// Which parts of an edited diagram are those of the picture before. Ids alone do not tell: a new
// guard renumbers the later ones of its state, and a state's name is in the ids of all its parts.
import type { Diagram, DiagramEdge, DiagramNode, Scene, SceneEdge, SceneNode } from "../types";

function structure({ nodes, edges }: Diagram) {
  const numbers = new Map(nodes.map(({ id }, index) => [id, index]));
  return JSON.stringify([
    nodes.map(({ kind }) => kind),
    edges.map(({ source, target, label }) => [numbers.get(source), numbers.get(target), !label]),
  ]);
}

/** Takes the things out one by one, by their keys, and those with one key in their order. */
function stock<Thing>(things: Thing[], key: (thing: Thing) => string) {
  const shelves = new Map<string, Thing[]>();
  for (const thing of things) shelves.set(key(thing), [...(shelves.get(key(thing)) ?? []), thing]);
  return (wanted: string) => shelves.get(wanted)?.shift();
}

/** Guards and rules are numbered within their state, as in `state:Idle/guard2`. */
const family = ({ id, kind }: DiagramNode) =>
  kind === "guard" || kind === "rule" ? id.replace(/\d+$/, "") : id;

const wording = (node: DiagramNode) => JSON.stringify([family(node), node.label]);

function matchedNodes(scene: Scene, diagram: Diagram) {
  const pairs = new Map<DiagramNode, SceneNode>();
  if (structure(scene.diagram) === structure(diagram)) {
    return new Map(diagram.nodes.map((node, index) => [node, scene.nodes[index] as SceneNode]));
  }
  for (const key of [wording, family]) {
    const taken = new Set(pairs.values());
    const take = stock(
      scene.nodes.filter((old) => !taken.has(old)),
      ({ node }) => key(node),
    );
    for (const node of diagram.nodes) {
      const old = pairs.has(node) ? undefined : take(key(node));
      if (old) pairs.set(node, old);
    }
  }
  return pairs;
}

/** The scene's nodes and edges, by those of `diagram` that they have become. */
export function matched(scene: Scene, diagram: Diagram) {
  const nodes = matchedNodes(scene, diagram);
  const oldIds = new Map([...nodes].map(([{ id }, { node }]) => [id, node.id]));
  const take = stock(scene.edges, ({ edge }) =>
    JSON.stringify([edge.source, edge.target, !edge.label]),
  );
  const edges = new Map<DiagramEdge, SceneEdge>();
  for (const edge of diagram.edges) {
    const old = take(
      JSON.stringify([oldIds.get(edge.source), oldIds.get(edge.target), !edge.label]),
    );
    if (old) edges.set(edge, old);
  }
  return { nodes, edges };
}
