import { formatNumber } from "../../ui/format";
import type { Diagram, Scene, SceneEdge, SceneNode } from "../types";
import { boundsOf } from "./geometry";
import { lettering, sized } from "./lettering";

export const LANE_HEAD = 28;

const ROW = 28;
const LANE_GAP = 28;
const UNWRAPPED = 10_000;

/** A sequence diagram: time runs down, and each message has a row. */
export function lanes(diagram: Diagram): Scene {
  const order = new Map(diagram.nodes.map(({ id }, index) => [id, index]));
  const heads = diagram.nodes.map((node) => sized(node));
  const messages = diagram.edges.map((edge) => ({
    edge,
    text: lettering((edge.label ?? "").replaceAll("\n", " "), UNWRAPPED),
    from: order.get(edge.source) ?? 0,
    to: order.get(edge.target) ?? 0,
  }));

  // Each lane goes as far left as the lanes and the labels before it allow.
  const middles: number[] = [];
  heads.forEach(({ width }, lane) => {
    let x = (middles[lane - 1] ?? 0) + ((heads[lane - 1]?.width ?? 0) + width) / 2 + LANE_GAP;
    for (const { text, from, to } of messages) {
      const [left, right] = [Math.min(from, to), Math.max(from, to)];
      const clearance = left === right ? text.width / 2 + 20 : text.width + 24;
      if (left < lane && (right === lane || (left === right && left === lane - 1))) {
        x = Math.max(x, (middles[left] ?? 0) + clearance);
      } else if (left === lane && right === lane && lane > 0) {
        x = Math.max(x, (middles[lane - 1] ?? 0) + clearance);
      }
    }
    middles.push(x);
  });

  const edges = messages.map(({ edge, text, from, to }, row): SceneEdge => {
    const [start, end, y] = [middles[from] ?? 0, middles[to] ?? 0, LANE_HEAD + (row + 1) * ROW];
    const isNote = edge.kind === "accept";
    if (start === end && !isNote) {
      const points = [
        [0, -8],
        [22, -8],
        [22, 4],
        [0, 4],
      ].map(([dx = 0, dy = 0]) => ({ x: start + dx, y: y + dy }));
      return { edge, points, label: { ...text, x: start - text.width / 2, y: y - 25 } };
    }
    const label = {
      ...text,
      x: (start + end - text.width) / 2,
      y: y - text.height - (isNote ? 0 : 2),
    };
    return {
      edge,
      points: [
        { x: start, y },
        { x: end, y },
      ],
      label,
    };
  });
  const margin = Math.min(
    (middles[0] ?? 0) - 16,
    ...edges.map(({ label }) => (label?.x ?? 0) - 14),
  );
  edges.forEach((each, row) => {
    if (each.edge.step === edges[row - 1]?.edge.step) return;
    const text = lettering(`Step ${formatNumber(each.edge.step ?? 0)}`);
    each.time = { ...text, x: margin - text.width, y: each.label?.y ?? 0 };
  });
  const height = 2 * LANE_HEAD + (messages.length + 0.5) * ROW;
  const nodes = diagram.nodes.map((node, lane): SceneNode => {
    const { width = 0 } = heads[lane] ?? {};
    return {
      node,
      lines: [node.label],
      x: (middles[lane] ?? 0) - width / 2,
      y: 0,
      width,
      height,
      isFrame: true,
    };
  });
  return { diagram, nodes, edges, bounds: boundsOf(nodes, edges) };
}
