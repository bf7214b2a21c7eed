// The nodes and edges of a scene as React Flow wants them.
import {
  type Edge,
  type EdgeProps,
  Handle,
  type Node,
  type NodeProps,
  Position,
} from "@xyflow/react";
import { memo, useMemo, useRef } from "react";
import { formatNumber } from "../ui/format";
import { centre, pathThrough } from "./layout/geometry";
import type { FarName } from "./layout/names";
import { withHeadOn } from "./layout/refit";
import { EdgeShape, NodeShape, PILL_FONT, Pill } from "./shapes";
import type { DiagramMarks, DiagramNode, Scene, SceneEdge, SceneNode } from "./types";

const MOST_NAMES = 10;
const LONGEST_NAMES = 24;

/** What is lit on a diagram, by the ids of its nodes and edges. */
export interface Lights {
  marks?: Partial<DiagramMarks>;
  picked?: string;
  atCursor?: string[];
  found?: string[];
  breakpoints?: string[];
  commented?: string[];
  /** The node whose thread is open. */
  discussed?: string;
  covered?: string[];
  uncovered?: string[];
}

type PartNode = Node<{
  placed: SceneNode;
  farName?: FarName;
  badge?: string;
  hasBreakpoint: boolean;
  hasThread: boolean;
  /** All that its drawing depends on. */
  look: string;
}>;
type PartEdge = Edge<{ routed: SceneEdge; count?: number; look: string }>;

const BUBBLE = "M-6 6V0a6 6 0 1 1 6 6Z";

/** A state with its name in the size that it has from afar. */
function FarState({ placed, name }: { placed: SceneNode; name: FarName }) {
  const { x, y } = centre(name);
  return (
    <>
      <NodeShape placed={{ ...placed, lines: [] }} />
      <text
        className={name.isInside ? "centred strong far-name" : "centred strong far-name beside"}
        x={x - placed.x}
        y={y - placed.y}
        style={{ fontSize: name.fontSize }}
      >
        {name.text}
      </text>
    </>
  );
}

function NodeView({ data, isConnectable }: NodeProps<PartNode>) {
  const { farName, badge, hasBreakpoint, hasThread } = data;
  const placed = farName?.isInside ? { ...data.placed, ...farName } : data.placed;
  const { width, height, node } = placed;
  const isRound = node.kind === "state";
  const corner = isRound ? height * 0.15 : 0;
  const dot =
    node.kind === "guard" ? { cx: width / 4, cy: height / 4 } : { cx: corner, cy: corner };
  const who = { x: width * (isRound ? 0.5 : 0.75), y: isRound ? height - 4 : -1 };
  const scale = farName ? farName.fontSize / PILL_FONT : 1;
  if (farName) who.y = Math.max(who.y, height / 2 + 1.3 * farName.fontSize);
  const shift = { left: placed.x - data.placed.x, top: placed.y - data.placed.y };
  return (
    <>
      <svg width={width} height={height} style={shift} aria-hidden>
        {farName ? <FarState placed={placed} name={farName} /> : <NodeShape placed={placed} />}
        {badge && <Pill className="who" text={badge} at={who} scale={scale} />}
        {hasBreakpoint && <circle className="breakpoint" r={5} {...dot} />}
        {hasThread && (
          <path
            className="thread-mark"
            d={BUBBLE}
            transform={`translate(${width - dot.cx} ${dot.cy})`}
          />
        )}
      </svg>
      <Handle
        className="landing"
        style={{ ...shift, width, height }}
        type="target"
        position={Position.Top}
        isConnectable={isConnectable}
        isConnectableStart={false}
      />
      <Handle
        className="takeoff"
        style={{ right: data.placed.width - width - shift.left }}
        type="source"
        position={Position.Right}
        isConnectable={isConnectable}
        title={isConnectable ? "Drag to a state to draw a transition" : undefined}
      />
    </>
  );
}

function EdgeView({ data }: EdgeProps<PartEdge>) {
  if (!data) return null;
  return (
    <g aria-hidden>
      <path className="reach" d={pathThrough(data.routed.points)} />
      <EdgeShape routed={data.routed} count={data.count} />
    </g>
  );
}

const looksAlike = (one: NodeProps<PartNode>, other: NodeProps<PartNode>) =>
  one.data.look === other.data.look && one.isConnectable === other.isConnectable;

export const NODE_TYPES = { part: memo(NodeView, looksAlike) };
export const EDGE_TYPES = { part: EdgeView };

const KINDS: Partial<Record<DiagramNode["kind"], string>> = {
  state: "State",
  guard: "Guard",
  rule: "Rule",
  block: "Block",
  agent: "Agent",
  instance: "Module",
};

export function spoken({ kind, label, notes = [] }: DiagramNode) {
  if (kind === "unknown") return "Unknown target";
  return [[KINDS[kind], label || kind].join(" ").trim(), ...notes]
    .join(", ")
    .replaceAll("\n", "; ");
}

/** As many names as are short enough together, and how many more there are. */
function badgeFor({ kind }: DiagramNode, names: string[]) {
  const who = names
    .slice(0, MOST_NAMES)
    .map((name) => (name.length > LONGEST_NAMES ? `${name.slice(0, LONGEST_NAMES - 1)}…` : name));
  while (who.length > 1 && who.join(", ").length > LONGEST_NAMES) who.pop();
  const more = names.length > who.length ? ` +${names.length - who.length}` : "";
  const isMember = kind === "rule" || kind === "block" || kind === "group";
  if (!isMember) return who.join(", ") + more;
  return names.length > 1 ? `next: ${who.join(", ")}${more}` : "next";
}

type FarNames = ReadonlyMap<string, FarName>;

function flowParts(scene: Scene, lights: Lights, farNames: FarNames, canConnect: boolean) {
  const { present = {}, counts = {}, selected = [], taken = [] } = lights.marks ?? {};
  const passed = scene.edges.filter(({ edge }) => taken.includes(edge.id));
  const isControl = scene.diagram.kind === "control";
  const sets = {
    taken: new Set([...taken, ...(isControl ? passed.map(({ edge }) => edge.target) : [])]),
    chosen: new Set(selected),
    "at-cursor": new Set(lights.atCursor),
    covered: new Set(lights.covered),
    uncovered: new Set(lights.uncovered),
    found: new Set(lights.found),
    picked: new Set([lights.picked, lights.discussed]),
    discussed: new Set([lights.discussed]),
  };
  const classes = (id: string) =>
    Object.entries(sets).flatMap(([name, ids]) => (ids.has(id) ? name : []));
  const names = new Map(scene.nodes.map(({ node }) => [node.id, spoken(node)]));

  const nodes = scene.nodes.map((placed): PartNode => {
    const { node, x, y, width, height, isFrame } = placed;
    const who = Object.hasOwn(present, node.id) ? present[node.id] : undefined;
    const hasBreakpoint = lights.breakpoints?.includes(node.id) ?? false;
    const hasThread = lights.commented?.includes(node.id) ?? false;
    const badge = who && badgeFor(node, who);
    const status = [
      badge,
      ...(who ?? []).slice(0, MOST_NAMES).filter((name) => !badge?.includes(name)),
      who && isControl && "current",
      sets.chosen.has(node.id) && "selected",
      sets.uncovered.has(node.id) && "not covered",
      hasBreakpoint && "with a breakpoint",
      hasThread && "with a comment",
    ];
    const farName = farNames.get(node.id);
    const look = JSON.stringify([
      names.get(node.id),
      placed.lines,
      width,
      height,
      isFrame,
      status,
      farName,
    ]);
    return {
      id: node.id,
      type: "part",
      position: { x, y },
      width,
      height,
      measured: { width, height },
      handles: [
        { type: "target", position: Position.Top, x: width / 2, y: height / 2 },
        { type: "source", position: Position.Right, x: width, y: height / 2 },
      ],
      zIndex: isFrame ? 0 : 2,
      className: [
        "shape",
        `kind-${node.kind}`,
        ...(who ? ["present"] : []),
        ...classes(node.id),
      ].join(" "),
      connectable: canConnect && node.kind === "state",
      focusable: Boolean(node.places?.length) || node.kind === "state",
      ariaRole: node.places?.length || node.kind === "state" ? "button" : "img",
      ariaLabel: [names.get(node.id), ...status].filter(Boolean).join(", "),
      data: { placed, farName, badge, hasBreakpoint, hasThread, look },
    };
  });

  const drawn = new Map(nodes.map(({ id, data }) => [id, data]));
  const edges = scene.edges.map((laidOut): PartEdge => {
    const { id, source, target, kind = "flow", label, transition } = laidOut.edge;
    const end = drawn.get(target);
    const routed = end?.farName?.isInside
      ? withHeadOn(laidOut, { ...end.placed, ...end.farName })
      : laidOut;
    const count = transition || !isControl ? counts[id] : undefined;
    const isHandled = Boolean(transition) || (!isControl && Boolean(routed.edge.place));
    const words = [
      `${names.get(source)} to ${names.get(target)}`,
      label?.replaceAll("\n", "; "),
      routed.time?.lines.join(" "),
      count && `${formatNumber(count)}×`,
      sets.taken.has(id) && "just taken",
      sets.uncovered.has(id) && "not covered",
    ];
    const look = JSON.stringify([routed.points, routed.label, routed.time, count]);
    return {
      id,
      source,
      target,
      type: "part",
      zIndex: sets.taken.has(id) ? 2 : 1,
      className: ["arrow", `kind-${kind}`, ...classes(id)].join(" "),
      focusable: isHandled,
      ariaRole: isHandled ? "button" : "img",
      ariaLabel: words.filter(Boolean).join(", "),
      data: { routed, count, look },
    };
  });
  return { nodes, edges };
}

type Known = Map<string, PartNode | PartEdge>;

/** React Flow draws a part again unless it is given the very same object. */
export function useFlowParts(
  scene: Scene,
  lights: Lights,
  found: string[],
  farNames: FarNames,
  canConnect: boolean,
) {
  const known = useRef<Known>(new Map());
  return useMemo(() => {
    const [before, now]: [Known, Known] = [known.current, new Map()];
    function steady<Part extends PartNode | PartEdge>(part: Part) {
      const key = JSON.stringify({ ...part, data: part.data?.look });
      const kept = (before.get(key) as Part | undefined) ?? part;
      now.set(key, kept);
      return kept;
    }
    const { nodes, edges } = flowParts(scene, { ...lights, found }, farNames, canConnect);
    known.current = now;
    return { nodes: nodes.map(steady), edges: edges.map(steady) };
  }, [scene, lights, found, farNames, canConnect]);
}
