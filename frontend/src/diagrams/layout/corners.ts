// Each edge of a diamond gets a corner of its own, so that `yes` and `no` cannot be mixed up.
import type { ElkPort } from "elkjs/lib/elk-api";
import type { Scene, Size } from "../types";
import { centre } from "./geometry";

export type Direction = "DOWN" | "RIGHT";

export interface End {
  /** Names the end in every layout of the diagram. */
  key: string;
  isOnward: boolean;
}

export const endKey = (edge: string, node: string) => JSON.stringify([edge, node]);

/** For each end of an edge, how far to one side the other end lies. */
export function leanings({ nodes, edges }: Scene, direction: Direction) {
  const across = direction === "DOWN" ? "x" : "y";
  const middles = new Map(nodes.map((each) => [each.node.id, centre(each)[across]]));
  const found = new Map<string, number>();
  for (const { edge } of edges) {
    const lean = (middles.get(edge.target) ?? 0) - (middles.get(edge.source) ?? 0);
    found.set(endKey(edge.id, edge.source), lean).set(endKey(edge.id, edge.target), -lean);
  }
  return found;
}

/** A port for each end; none if there are not corners enough, or if a line just passes through. */
export function corners(
  ends: End[],
  { width, height }: Size,
  direction: Direction,
  leaning: Map<string, number>,
): ElkPort[] {
  if (ends.length === 2 && ends[0]?.isOnward !== ends[1]?.isOnward) return [];
  const at = {
    NORTH: { x: width / 2, y: 0 },
    EAST: { x: width, y: height / 2 },
    SOUTH: { x: width / 2, y: height },
    WEST: { x: 0, y: height / 2 },
  };
  const [back, onward, low, high] =
    direction === "DOWN"
      ? (["NORTH", "SOUTH", "WEST", "EAST"] as const)
      : (["WEST", "EAST", "NORTH", "SOUTH"] as const);
  const lean = ({ key }: End) => leaning.get(key) ?? 0;
  const given = new Map<keyof typeof at, End>();
  for (const end of ends.toSorted((one, other) => Math.abs(lean(one)) - Math.abs(lean(other)))) {
    const straight = end.isOnward ? onward : back;
    const rival = given.get(straight);
    const sides = rival && lean(end) < lean(rival) ? [low, high] : [high, low];
    const side = [straight, ...sides].find((each) => !given.has(each));
    if (!side) return [];
    given.set(side, end);
  }
  return [...given].map(([side, { key }]) => ({
    id: key,
    ...at[side],
    width: 0,
    height: 0,
    layoutOptions: { "elk.port.side": side },
  }));
}
