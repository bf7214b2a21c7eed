import { formatNumber } from "../../ui/format";
import type { Diagram, DiagramEdge, Lettering, Scene, SceneEdge, SceneNode } from "../types";
import { boundsOf } from "./geometry";
import { lettering, widthOf } from "./lettering";
import { messageLettering } from "./values";

export const LANE_HEAD = 28;

const ROW_GAP = 12;
const LANE_GAP = 28;
const HEAD_PADDING = 28;
const BESIDE_LANES = 12;
/** A longer label wraps rather than push two lanes apart. */
const WIDEST_NEED = 250;
/** Between lanes that are far apart anyway, it may be as wide as a phone shows. */
const WIDEST_LABEL = 440;
const LOOP = { width: 22, height: 12 };

interface Message {
  edge: DiagramEdge;
  text: Lettering;
  from: number;
  to: number;
}

/** Each lane goes as far left as the lanes and the labels before it allow. */
function laneMiddles(heads: number[], messages: Message[]) {
  const middles: number[] = [];
  heads.forEach((width, lane) => {
    let x = (middles[lane - 1] ?? 0) + ((heads[lane - 1] ?? 0) + width) / 2 + LANE_GAP;
    for (const { text, from, to } of messages) {
      const [left, right] = [Math.min(from, to), Math.max(from, to)];
      const clearance = left === right ? text.width / 2 + 20 : text.width + 2 * BESIDE_LANES;
      if (left < lane && (right === lane || (left === right && left === lane - 1))) {
        x = Math.max(x, (middles[left] ?? 0) + clearance);
      } else if (left === lane && right === lane && lane > 0) {
        x = Math.max(x, (middles[lane - 1] ?? 0) + clearance);
      }
    }
    middles.push(x);
  });
  return middles;
}

/** The label begins at `top`, and the arrow lies below it. */
function row({ edge, text: narrow }: Message, start: number, end: number, top: number): SceneEdge {
  const room = Math.min(WIDEST_LABEL, Math.abs(end - start) - 2 * BESIDE_LANES);
  const hasMoreRoom = narrow.lines.length > 1 && room > WIDEST_NEED;
  const text = hasMoreRoom ? messageLettering(edge.label ?? "", room) : narrow;
  const label = { ...text, x: (start + end - text.width) / 2, y: top };
  const y = top + text.height + 2;
  const points = [
    { x: start, y },
    { x: end, y },
  ];
  if (start === end && edge.kind !== "accept") {
    const [x, below] = [start + LOOP.width, y + LOOP.height];
    points.splice(1, 1, { x, y }, { x, y: below }, { x: start, y: below });
  }
  return { edge, points, label };
}

/** A sequence diagram: time runs down, and each message has a row as high as its label. */
export function lanes(diagram: Diagram): Scene {
  const order = new Map(diagram.nodes.map(({ id }, index) => [id, index]));
  const heads = diagram.nodes.map(({ label }) => widthOf(label, true) + HEAD_PADDING);
  const messages = diagram.edges.map((edge) => ({
    edge,
    text: messageLettering(edge.label ?? "", WIDEST_NEED),
    from: order.get(edge.source) ?? 0,
    to: order.get(edge.target) ?? 0,
  }));
  const middles = laneMiddles(heads, messages);

  let top = LANE_HEAD + ROW_GAP;
  const edges = messages.map((message) => {
    const routed = row(message, middles[message.from] ?? 0, middles[message.to] ?? 0, top);
    top = (routed.points.at(-1)?.y ?? top) + ROW_GAP;
    return routed;
  });
  const margin = Math.min(
    (middles[0] ?? 0) - 16,
    ...edges.map(({ label }) => (label?.x ?? 0) - 14),
  );
  edges.forEach((each, index) => {
    if (each.edge.step === edges[index - 1]?.edge.step) return;
    const text = lettering(`Step ${formatNumber(each.edge.step ?? 0)}`);
    each.time = { ...text, x: margin - text.width, y: each.label?.y ?? 0 };
  });
  const nodes = diagram.nodes.map((node, lane): SceneNode => {
    const width = heads[lane] ?? 0;
    return {
      node,
      lines: [node.label],
      x: (middles[lane] ?? 0) - width / 2,
      y: 0,
      width,
      height: top + LANE_HEAD,
      isFrame: true,
    };
  });
  return { diagram, nodes, edges, bounds: boundsOf(nodes, edges) };
}
