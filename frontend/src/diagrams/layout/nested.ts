import type { Diagram, DiagramEdge, DiagramNode, Point, Scene, SceneNode, Size } from "../types";
import { boundsOf, centre } from "./geometry";
import { heading, sized } from "./lettering";

export const FRAME_PADDING = 12;

const CHAIN_GAP = 26;
const BRANCH_GAP = 12;
const FORK_ROOM = 44;
const LOOP_ROOM = 20;
const CHOICE = 14;

const isJoint = ({ kind }: DiagramNode) => kind === "fork" || kind === "choice";

/** Blocks keep the order of the text: members lie below one another, chained or between two bars. */
export function nested(diagram: Diagram): Scene {
  const inside = new Map<string | null, DiagramNode[]>();
  for (const node of diagram.nodes) {
    const parent = node.parent ?? null;
    inside.set(parent, [...(inside.get(parent) ?? []), node]);
  }
  const loops = new Set(diagram.edges.filter(({ kind }) => kind === "again").map((e) => e.target));
  const sizes = new Map<string, Size>();
  const placed = new Map<string, SceneNode>();

  function contents(frame: DiagramNode) {
    const all = inside.get(frame.id) ?? [];
    const [members, joints] = [all.filter((each) => !isJoint(each)), all.filter(isJoint)];
    const left = joints.length
      ? FORK_ROOM
      : members.some(({ id }) => loops.has(id))
        ? LOOP_ROOM
        : 0;
    const right = joints.length ? FORK_ROOM - 18 : 0;
    return { members, joints, left, right, gap: frame.is_side_by_side ? BRANCH_GAP : CHAIN_GAP };
  }

  function measure(node: DiagramNode): Size {
    const { members, left, right, gap } = contents(node);
    const parts = members.map(measure);
    let size: Size = sized(node);
    if (members.length > 0) {
      const title = heading(node);
      const width = Math.max(title.width, ...parts.map((part) => part.width + left + right));
      const height = parts.reduce((sum, part) => sum + part.height + gap, title.height + 8 - gap);
      size = { width: width + 2 * FRAME_PADDING, height: height + 2 * FRAME_PADDING - 2 };
    }
    sizes.set(node.id, size);
    return size;
  }

  function place(node: DiagramNode, x: number, y: number, width: number) {
    const { members, joints, left, right, gap } = contents(node);
    const { height } = sizes.get(node.id) as Size;
    const title = members.length > 0 ? heading(node) : sized(node);
    placed.set(node.id, {
      node,
      x,
      y,
      width,
      height,
      lines: title.lines,
      isFrame: members.length > 0,
    });
    let top = y + FRAME_PADDING + title.height + 6;
    const middles = members.map((member) => {
      place(member, x + FRAME_PADDING + left, top, width - 2 * FRAME_PADDING - left - right);
      top += (sizes.get(member.id) as Size).height + gap;
      return centre(placed.get(member.id) as SceneNode).y;
    });
    const [first = 0, last = 0] = [middles[0], middles.at(-1)];
    joints.forEach((joint, isJoin) => {
      const size =
        joint.kind === "fork"
          ? { width: 4, height: last - first + 20 }
          : { width: CHOICE, height: CHOICE };
      const across = isJoin ? x + width - FRAME_PADDING - size.width + 4 : x + FRAME_PADDING - 2;
      placed.set(joint.id, {
        node: joint,
        lines: [],
        x: across,
        y: (first + last - size.height) / 2,
        ...size,
      });
    });
  }

  for (const root of inside.get(null) ?? []) place(root, 0, 0, measure(root).width);
  const nodes = [...placed.values()];
  const at = (id: string) => placed.get(id) as SceneNode;
  const edges = diagram.edges.map((edge) => ({
    edge,
    points: route(edge, at(edge.source), at(edge.target)),
  }));
  return { diagram, nodes, edges, bounds: boundsOf(nodes, edges) };
}

function route({ kind }: DiagramEdge, source: SceneNode, target: SceneNode): Point[] {
  const [from, to] = [centre(source), centre(target)];
  if (isJoint(source.node)) return branch(source, { x: target.x, y: to.y });
  if (isJoint(target.node))
    return branch(target, { x: source.x + source.width, y: from.y }).reverse();
  if (kind !== "again")
    return [
      { x: from.x, y: source.y + source.height },
      { x: to.x, y: target.y },
    ];
  const [outside, start, end] = [source.x - LOOP_ROOM + 2, source.y + 15, target.y + 15];
  return [
    { x: source.x, y: start },
    { x: outside, y: start },
    { x: outside, y: end },
    { x: target.x, y: end },
  ];
}

/** From a bar straight across; from a diamond by its nearest corner. */
function branch(joint: SceneNode, member: Point): Point[] {
  const middle = centre(joint);
  const rise = member.y - middle.y;
  if (joint.node.kind === "fork" || Math.abs(rise) < CHOICE) {
    const side = Math.sign(member.x - middle.x) * (joint.width / 2);
    return [{ x: middle.x + side, y: member.y }, member];
  }
  const corner = { x: middle.x, y: middle.y + (Math.sign(rise) * CHOICE) / 2 };
  return [corner, { x: middle.x, y: member.y }, member];
}
