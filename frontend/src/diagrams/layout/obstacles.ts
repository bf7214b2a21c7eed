// What is in the way of a new node or edge in a finished picture.
import type { Box, Point, SceneEdge, SceneNode } from "../types";
import { meet, spanned, stretches } from "./geometry";

/** Costs are lengths: a route goes this far round to save a bend or a crossing. */
export const BEND = 30;
export const CROSSING = 260;
export const CLEARANCE = 7;

export interface Obstacles {
  /** Nodes and labels, which nothing may touch. */
  boxes: Box[];
  /** Stretches of edges, which may be crossed. */
  lines: Box[];
}

/** The searches run several times as fast over objects of one shape. */
const bare = ({ x, y, width, height }: Box): Box => ({ x, y, width, height });

export const obstaclesOf = (nodes: SceneNode[], edges: SceneEdge[]): Obstacles => ({
  boxes: [...nodes, ...edges.flatMap(({ label }) => label ?? [])].map(bare),
  lines: edges.flatMap(({ points }) => stretches(points)),
});

export const joined = (one: Obstacles, other: Obstacles): Obstacles => ({
  boxes: one.boxes.concat(other.boxes),
  lines: one.lines.concat(other.lines),
});

export const near = ({ boxes, lines }: Obstacles, area: Box, reach: number): Obstacles => ({
  boxes: boxes.filter((box) => meet(box, area, reach)),
  lines: lines.filter((line) => meet(line, area, reach)),
});

export const isFree = (
  box: Box,
  { boxes, lines }: Obstacles,
  fromBoxes: number,
  fromLines: number,
) =>
  !boxes.some((other) => meet(box, other, fromBoxes)) &&
  !lines.some((line) => meet(box, line, fromLines));

/** Cleanly, and not near an end or a bend of either. */
const crosses = (level: Box, upright: Box) =>
  level.x + CLEARANCE <= upright.x &&
  upright.x + upright.width + CLEARANCE <= level.x + level.width &&
  upright.y + CLEARANCE <= level.y &&
  level.y + level.height + CLEARANCE <= upright.y + upright.height;

export const cross = (one: Box, other: Box) => crosses(one, other) || crosses(other, one);

/** Infinite if the stretch touches anything but the nodes that it may begin or end on. */
export function costOf(from: Point, to: Point, { boxes, lines }: Obstacles, ends: Box[] = []) {
  const stretch = spanned(from, to);
  for (const box of boxes) {
    if (!meet(stretch, box, CLEARANCE)) continue;
    if (!ends.some(({ x, y }) => x === box.x && y === box.y)) return Infinity;
  }
  let cost = stretch.width + stretch.height;
  for (const line of lines) {
    if (!meet(stretch, line, CLEARANCE)) continue;
    if (!cross(stretch, line)) return Infinity;
    cost += CROSSING;
  }
  return cost;
}

/** No route between them is shorter. */
export const gapBetween = (one: Box, other: Box) =>
  Math.max(0, one.x - other.x - other.width, other.x - one.x - one.width) +
  Math.max(0, one.y - other.y - other.height, other.y - one.y - one.height);
