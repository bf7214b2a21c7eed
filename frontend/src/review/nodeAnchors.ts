import type { Anchor } from "../api/types";
import type { DiagramNode } from "../diagrams/types";

export type NodeAnchor = Extract<Anchor, { kind: "node" }>;

const LONGEST_LABEL = 200;

export const labelOf = ({ label, kind }: DiagramNode) =>
  [...(label || kind)].slice(0, LONGEST_LABEL).join("");

/** An edit elsewhere may renumber a node, and an edit of the node changes its label. */
export function nodeOf(nodes: readonly DiagramNode[], anchor: NodeAnchor) {
  const sameId = nodes.find(({ id }) => id === anchor.node);
  const sameLabel = nodes.filter((node) => labelOf(node) === anchor.label);
  return sameLabel.length === 1 ? sameLabel[0] : sameId;
}
