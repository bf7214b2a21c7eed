// A layout takes its time node by node, so nodes that can only lie in a row are given to it as one.
import type { ElkExtendedEdge, ElkNode } from "elkjs/lib/elk-api";
import type { Direction } from "./corners";

function tally(ids: string[]) {
  const counts = new Map<string, number>();
  for (const id of ids) counts.set(id, (counts.get(id) ?? 0) + 1);
  return counts;
}

/** Rows of nodes that each have one edge in and one out, with no words between them. */
function chainsOf(nodes: ElkNode[], edges: ElkExtendedEdge[]) {
  const into = tally(edges.flatMap(({ targets }) => targets));
  const outOf = tally(edges.flatMap(({ sources }) => sources));
  const isPassage = ({ id }: ElkNode) => into.get(id) === 1 && outOf.get(id) === 1;
  const passages = new Map(nodes.filter(isPassage).map((node) => [node.id, node]));
  const next = new Map<ElkNode, ElkNode>();
  for (const { sources, targets, labels = [] } of edges) {
    const [from, to] = [passages.get(sources[0] ?? ""), passages.get(targets[0] ?? "")];
    if (from && to && labels.length === 0) next.set(from, to);
  }
  const followers = new Set(next.values());
  const heads = [...next.keys()].filter((node) => !followers.has(node));
  return heads.map((head) => {
    const chain = [head];
    for (let node = next.get(head); node; node = next.get(node)) chain.push(node);
    return chain;
  });
}

/** As `layOut` would give it: with the nodes and edges of `graph`, in their order. */
export async function layOutInChains(
  graph: ElkNode,
  direction: Direction,
  gap: number,
  layOut: (graph: ElkNode) => Promise<ElkNode>,
): Promise<ElkNode> {
  const { children = [], edges = [] } = graph;
  const [along, across, depth, breadth] =
    direction === "DOWN"
      ? (["y", "x", "height", "width"] as const)
      : (["x", "y", "width", "height"] as const);
  const chains = chainsOf(children, edges);
  const wholes = new Map<string, ElkNode>();
  for (const chain of chains) {
    const whole = {
      id: (chain[0] as ElkNode).id,
      [depth]: chain.reduce((sum, node) => sum + (node[depth] ?? 0) + gap, -gap),
      [breadth]: Math.max(...chain.map((node) => node[breadth] ?? 0)),
    };
    for (const { id } of chain) wholes.set(id, whole);
  }
  const outer = (ends: string[]) => ends.map((id) => wholes.get(id)?.id ?? id);
  const isInner = ({ sources: [from = ""], targets: [to = ""] }: ElkExtendedEdge) =>
    wholes.has(from) && wholes.get(from) === wholes.get(to);
  const laidOut = await layOut({
    ...graph,
    children: [...new Set(children.map((node) => wholes.get(node.id) ?? node))],
    edges: edges
      .filter((edge) => !isInner(edge))
      .map((edge) => ({ ...edge, sources: outer(edge.sources), targets: outer(edge.targets) })),
  });

  const placed = new Map(laidOut.children?.map((node) => [node.id, node]));
  for (const chain of chains) {
    const whole = placed.get((chain[0] as ElkNode).id) as ElkNode;
    let start = whole[along] ?? 0;
    for (const node of chain) {
      const side = (whole[across] ?? 0) + ((whole[breadth] ?? 0) - (node[breadth] ?? 0)) / 2;
      placed.set(node.id, { ...node, [along]: start, [across]: side });
      start += (node[depth] ?? 0) + gap;
    }
  }
  const routed = new Map(laidOut.edges?.map((edge) => [edge.id, edge]));
  function straight(edge: ElkExtendedEdge): ElkExtendedEdge {
    const { x = 0, y = 0, width = 0, height = 0 } = placed.get(edge.targets[0] ?? "") ?? {};
    const endPoint = direction === "DOWN" ? { x: x + width / 2, y } : { x, y: y + height / 2 };
    const startPoint = { ...endPoint, [along]: endPoint[along] - gap };
    return { ...edge, sections: [{ id: edge.id, startPoint, endPoint }] };
  }
  return {
    ...laidOut,
    children: children.map((node) => placed.get(node.id) ?? node),
    edges: edges.map((edge) => routed.get(edge.id) ?? straight(edge)),
  };
}
