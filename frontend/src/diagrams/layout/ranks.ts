// The order of the nodes along a layout. An edge against that order runs backwards.
import type { Diagram, Scene } from "../types";
import type { Direction } from "./corners";
import { centre } from "./geometry";
import { matched } from "./matching";

/** With fewer of its nodes in the earlier scene, a diagram is better ordered afresh. */
const KEPT_SHARE = 0.7;

/** The order in which a search from the first node meets the others. */
export function ranks({ nodes, edges }: Diagram, isFolded: boolean) {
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

/** As in the earlier scene, with each new node just after the one that leads to it. */
export function keptRanks(diagram: Diagram, earlier: Scene, direction: Direction) {
  const along = direction === "DOWN" ? "y" : "x";
  const rank = new Map<string, number>();
  for (const [{ id }, old] of matched(earlier, diagram).nodes) {
    if (!old.isAdded) rank.set(id, centre(old)[along]);
  }
  if (rank.size < KEPT_SHARE * diagram.nodes.length) return;
  const open = diagram.edges.filter(({ source, target }) => !rank.has(source) || !rank.has(target));
  const spread = (from: "source" | "target", to: "source" | "target", step: number) => {
    for (const [id, at] of rank) {
      for (const edge of open) {
        if (edge[from] === id && !rank.has(edge[to])) rank.set(edge[to], at + step);
      }
    }
  };
  spread("source", "target", 1);
  spread("target", "source", -1);
  if (rank.size < diagram.nodes.length) return;
  // Without ties, which could leave a cycle.
  const order = [...rank].sort(([, one], [, other]) => one - other);
  return new Map(order.map(([id], index) => [id, index]));
}
