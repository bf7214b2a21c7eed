// A route for one edge through a finished picture. It leaves its source, runs along one channel
// between the things in its way, and enters its target: four bends at most.
import type { Box, DiagramEdge, Point, SceneEdge, SceneNode } from "../types";
import {
  around,
  betweenOutlines,
  centre,
  centredAt,
  meet,
  segments,
  spanned,
  stretches,
} from "./geometry";
import { edgeLettering, SHORT_LABEL } from "./lettering";
import {
  BEND,
  CLEARANCE,
  CROSSING,
  costOf,
  cross,
  gapBetween,
  isFree,
  near,
  type Obstacles,
} from "./obstacles";

/** The shortest stretch by which an edge leaves or enters a node. */
const STUB = 16;
const CHANNEL_GAP = 16;
/** Channels lie on multiples of this, so that there are few. */
const CHANNEL_STEP = 10;
const PORT_OFFSETS = [0, -14, 14];
const FARTHEST_DETOUR = 220;
const FAR = 1e6;

type Axis = "x" | "y";
const AXES = ["x", "y"] as const;
const ACROSS = { x: "y", y: "x" } as const;
const EXTENT = { x: "width", y: "height" } as const;

/** A straight way on from the end of a stub. */
interface Ray {
  port: Point;
  stub: Point;
  axis: Axis;
  sign: number;
  /** The stub's place on the axis, and across it. */
  start: number;
  level: number;
  /** How far it gets, and after how far it crosses lines. */
  reach: number;
  crossings: number[];
  /** For not leaving from the middle of a side. */
  offset: number;
  /** Up to the end of the stub. */
  cost: number;
}

const moved = ({ x, y }: Point, axis: Axis, by: number) =>
  axis === "x" ? { x: x + by, y } : { x, y: y + by };

function cast(from: Point, axis: Axis, sign: number, { boxes, lines }: Obstacles) {
  const beam = spanned(from, moved(from, axis, sign * FAR));
  const distance = (box: Box) =>
    sign > 0 ? box[axis] - from[axis] : from[axis] - box[axis] - box[EXTENT[axis]];
  let reach = FAR;
  const crossings: number[] = [];
  for (const box of boxes) if (meet(beam, box, CLEARANCE)) reach = Math.min(reach, distance(box));
  for (const line of lines) {
    if (!meet(beam, line, CLEARANCE)) continue;
    if (cross(beam, line)) crossings.push(distance(line));
    else reach = Math.min(reach, distance(line));
  }
  return { reach: reach - CLEARANCE, crossings };
}

/** Every way to leave the node, by the axis along which it goes on. A diamond has only its corners. */
function raysOf(box: SceneNode, obstacles: Obstacles) {
  const [middle, close] = [centre(box), near(obstacles, box, STUB + CLEARANCE)];
  const rays: Record<Axis, Ray[]> = { x: [], y: [] };
  for (const out of AXES) {
    const across = ACROSS[out];
    const most = box.node.kind === "guard" ? 0 : box[EXTENT[across]] / 2 - CLEARANCE;
    for (const side of [-1, 1]) {
      for (const shift of PORT_OFFSETS.filter((each) => Math.abs(each) <= most)) {
        const port = moved(moved(middle, across, shift), out, (side * box[EXTENT[out]]) / 2);
        const [stub, offset] = [moved(port, out, side * STUB), Math.abs(shift)];
        const cost = costOf(port, stub, close, [box]) + offset;
        if (cost === Infinity) continue;
        for (const [axis, sign] of [
          [out, side],
          [across, -1],
          [across, 1],
        ] as const) {
          const { reach, crossings } = cast(stub, axis, sign, obstacles);
          const [start, level] = [stub[axis], stub[ACROSS[axis]]];
          rays[axis].push({ port, stub, axis, sign, start, level, reach, crossings, offset, cost });
        }
      }
    }
  }
  return rays;
}

/** The rays that get to a channel, with what that costs, and what turning into it would. */
function legsTo(position: number, rays: Ray[]) {
  const legs: { ray: Ray; cost: number; turn: number }[] = [];
  for (const ray of rays) {
    const length = (position - ray.start) * ray.sign;
    if (length < 0 || length > ray.reach) continue;
    const isSideways = ray.port[ray.axis] === ray.start;
    let cost = ray.cost + length + (isSideways && length > 0 ? BEND : 0);
    for (const crossing of ray.crossings) if (crossing < length) cost += CROSSING;
    legs.push({ ray, cost, turn: isSideways && length === 0 ? 0 : BEND });
  }
  return legs.sort((one, other) => one.cost - other.cost);
}

/** Without the points that are no corners. Nothing if it turns back on itself or has a tiny jog. */
function straightened(points: Point[]) {
  const kept: Point[] = [];
  for (const point of points) {
    const [before, last] = [kept.at(-2), kept.at(-1)];
    const length = last ? Math.abs(point.x - last.x) + Math.abs(point.y - last.y) : Infinity;
    if (length < 0.01) continue;
    if (length < CLEARANCE) return;
    if (before && last) {
      const onward =
        (last.x - before.x) * (point.x - last.x) + (last.y - before.y) * (point.y - last.y);
      if (onward < -STUB) return;
      if (onward > STUB) kept.pop();
    }
    kept.push(point);
  }
  return kept;
}

/** A short label stands beside the start, and a long one on the line, or else beside it. */
function labelOn(points: Point[], words: string, obstacles: Obstacles) {
  const text = edgeLettering(words);
  const own = stretches(points);
  const isShort = text.width <= SHORT_LABEL;
  for (const side of isShort ? [1, -1] : [0, 1, -1]) {
    for (const line of isShort ? own.slice(0, 1) : own) {
      const axis = line.width > line.height ? "x" : "y";
      const [across, half] = [ACROSS[axis], text[EXTENT[axis]] / 2];
      const slack = line[EXTENT[axis]] / 2 - half - (side === 0 ? STUB : 4);
      if (slack < 0) continue;
      const middle = centre(line);
      const toStart = Math.sign((points[0] as Point)[axis] - middle[axis]);
      for (const shift of isShort ? [toStart * slack] : [0, -slack, slack]) {
        const aside = middle[across] + side * (text[EXTENT[across]] / 2 + 5);
        const label = centredAt({ ...middle, [axis]: middle[axis] + shift, [across]: aside }, text);
        const isClear = own.every((other) => other === line || !meet(label, other, 3));
        if (isClear && isFree(label, obstacles, isShort ? 3 : CLEARANCE, CLEARANCE)) return label;
      }
    }
  }
}

const snapped = (position: number) => CHANNEL_STEP * Math.round(position / CHANNEL_STEP);

/** The lines through a stub or beside an obstacle, on which a route may run. */
function channelsOn(axis: Axis, rays: Ray[], { boxes, lines }: Obstacles, area: Box) {
  const positions = new Set(rays.map(({ start }) => start));
  const extent = EXTENT[axis];
  for (const box of [...boxes, ...lines.filter((line) => line[extent] < 1)]) {
    positions.add(snapped(box[axis] - CHANNEL_GAP));
    positions.add(snapped(box[axis] + box[extent] + CHANNEL_GAP));
  }
  const [low, high] = [area[axis], area[axis] + area[extent]];
  return [...positions]
    .map((position) => ({ axis, position, detour: Math.max(0, low - position, position - high) }))
    .filter(({ detour }) => detour < FARTHEST_DETOUR - CLEARANCE);
}

function costAlong(points: Point[], obstacles: Obstacles, source: Box, target: Box) {
  return segments(points).reduce(
    (sum, [from, to], index, all) => {
      const ends = [
        ...(index === 0 ? [source] : []),
        ...(index === all.length - 1 ? [target] : []),
      ];
      return sum + costOf(from, to, obstacles, ends);
    },
    (points.length - 2) * BEND,
  );
}

/** The cheapest route that costs less than `limit`. Both nodes are among the obstacles. */
export function route(
  edge: DiagramEdge,
  source: SceneNode,
  target: SceneNode,
  all: Obstacles,
  limit: number,
) {
  if (source === target) return;
  const area = around([source, target]);
  const obstacles = near(all, area, FARTHEST_DETOUR);
  const [exits, entries] = [raysOf(source, obstacles), raysOf(target, obstacles)];
  const channels = AXES.flatMap((axis) =>
    channelsOn(axis, [...exits[axis], ...entries[axis]], obstacles, area),
  ).sort((one, other) => one.detour - other.detour);
  const least = gapBetween(source, target);
  let cost = limit;

  function ifCheaper(points: Point[] | undefined, offsets: number) {
    const whole = points ? costAlong(points, obstacles, source, target) + offsets : Infinity;
    if (!points || whole >= cost) return;
    const label = edge.label ? labelOn(points, edge.label, all) : undefined;
    if (edge.label && !label) return;
    cost = whole;
    return { edge, points: betweenOutlines(points, source, target), label };
  }

  let routed: SceneEdge | undefined;

  for (const { axis, position, detour } of channels) {
    if (least + 2 * detour >= cost) break;
    const outs = legsTo(position, exits[axis]);
    const ins = outs.length > 0 ? legsTo(position, entries[axis]) : [];
    const at = (level: number) =>
      axis === "x" ? { x: position, y: level } : { x: level, y: position };
    let along: Obstacles | undefined;
    for (const out of outs) {
      for (const into of ins) {
        if (out.cost + into.cost >= cost) break;
        const run = Math.abs(out.ray.level - into.ray.level);
        const legs = out.cost + into.cost + (run > 0.01 ? out.turn + into.turn : 0);
        if (legs + run >= cost) continue;
        along ??= near(obstacles, spanned(at(-FAR), at(FAR)), CLEARANCE);
        const [from, to] = [at(out.ray.level), at(into.ray.level)];
        if (legs + costOf(from, to, along) >= cost) continue;
        const points = [out.ray.port, out.ray.stub, from, to, into.ray.stub, into.ray.port];
        routed = ifCheaper(straightened(points), out.ray.offset + into.ray.offset) ?? routed;
      }
    }
  }
  return routed && { routed, cost };
}
