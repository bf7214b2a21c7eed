// The drawing of nodes and edges, for the screen and for export alike.
import { Fragment } from "react";
import { formatNumber } from "../ui/format";
import { centre, midway, pathThrough, towards } from "./layout/geometry";
import { LANE_HEAD } from "./layout/lanes";
import { heading, LINE_HEIGHT, noteWidth, widthOf } from "./layout/lettering";
import { FRAME_PADDING } from "./layout/nested";
import type { Point, SceneEdge, SceneNode } from "./types";

export const PILL_FONT = 10;

const BASELINE = 12;
const ARROW = 8;
/** SVG does not draw it, but it keeps the words of two texts apart for those who read them out. */
const GAP = " ";

interface LinesProps {
  lines: string[];
  x: number;
  top: number;
  className?: string;
}

function Lines({ lines, x, top, className }: LinesProps) {
  return lines.map((line, index) => (
    <Fragment key={index}>
      {GAP}
      <text className={className} x={x} y={top + BASELINE + index * LINE_HEIGHT}>
        {line}
      </text>
    </Fragment>
  ));
}

function Outline({ node: { kind }, width, height }: SceneNode) {
  if (kind === "guard" || kind === "choice") {
    const corners = `${width / 2},0 ${width},${height / 2} ${width / 2},${height} 0,${height / 2}`;
    return <polygon className="outline" points={corners} />;
  }
  const isBox = ["rule", "instance", "block", "group", "fork"].includes(kind);
  const radius = Math.min(isBox ? 6 : Infinity, width / 2, height / 2);
  return <rect className="outline" width={width} height={height} rx={radius} />;
}

function Lane({ lines, width, height }: SceneNode) {
  return (
    <>
      <path className="lifeline" d={`M${width / 2} ${LANE_HEAD}V${height - LANE_HEAD}`} />
      {[0, height - LANE_HEAD].map((y) => (
        <g key={y}>
          <rect className="outline" y={y} width={width} height={LANE_HEAD} rx={6} />
          <Lines lines={lines} x={width / 2} top={y + 6} className="centred strong" />
        </g>
      ))}
    </>
  );
}

function Heading({ node, lines }: SceneNode) {
  const { notes = [], kind } = node;
  const { notesAt } = heading(node);
  const top = FRAME_PADDING - 4 + notesAt.y;
  let next = FRAME_PADDING + notesAt.x;
  return (
    <>
      <Lines
        lines={lines}
        x={FRAME_PADDING}
        top={FRAME_PADDING - 4}
        className={kind === "block" ? "strong" : "quiet"}
      />
      {notes.map((note) => {
        const [x, width] = [next, noteWidth(note)];
        next += width + 4;
        return (
          <Fragment key={note}>
            {GAP}
            <g className="clause">
              <rect x={x} y={top} width={width} height={18} rx={9} />
              <Lines lines={[note]} x={x + 6} top={top + 1} />
            </g>
          </Fragment>
        );
      })}
    </>
  );
}

function Instance({ node: { notes = [] }, lines, width }: SceneNode) {
  const rule = lines.length * LINE_HEIGHT + 14;
  return (
    <>
      <Lines lines={lines} x={12} top={7} className="strong" />
      {notes.length > 0 && <path className="divider" d={`M0 ${rule}H${width}`} />}
      <Lines lines={notes} x={12} top={rule + 6} />
    </>
  );
}

function Caption(placed: SceneNode) {
  const { node, lines, width, height, isFrame } = placed;
  if (isFrame) return <Heading {...placed} />;
  if (node.kind === "instance") return <Instance {...placed} />;
  const top = (height - lines.length * LINE_HEIGHT) / 2;
  if (node.kind === "rule") return <Lines lines={lines} x={11} top={top} />;
  const isStrong = node.kind === "state" || node.kind === "agent";
  return (
    <Lines
      lines={lines}
      x={width / 2}
      top={top}
      className={isStrong ? "centred strong" : "centred"}
    />
  );
}

/** Its top left corner is at the origin. */
export function NodeShape({ placed }: { placed: SceneNode }) {
  if (placed.node.kind === "lane") return <Lane {...placed} />;
  return (
    <>
      <Outline {...placed} />
      <Caption {...placed} />
    </>
  );
}

interface PillProps {
  text: string;
  at: Point;
  className: string;
  scale?: number;
}

export function Pill({ text, at, className, scale = 1 }: PillProps) {
  const width = Math.max(16, widthOf(text, true) * (PILL_FONT / 12) + 10);
  return (
    <>
      {GAP}
      <g className={`pill ${className}`} transform={`translate(${at.x} ${at.y}) scale(${scale})`}>
        <rect x={-width / 2} y={-7.5} width={width} height={15} rx={7.5} />
        <text className="centred" y={3.5}>
          {text}
        </text>
      </g>
    </>
  );
}

export function EdgeShape({ routed, count }: { routed: SceneEdge; count?: number }) {
  const { edge, points, label, time } = routed;
  const [before, tip] = points.slice(-2) as [Point, Point];
  const neck = towards(tip, before, ARROW);
  const [dx, dy] = [(tip.y - neck.y) / 2, (neck.x - tip.x) / 2];
  const head = `${tip.x},${tip.y} ${neck.x + dx},${neck.y + dy} ${neck.x - dx},${neck.y - dy}`;
  const line = pathThrough([...points.slice(0, -1), towards(tip, before, ARROW - 2)]);
  const isBoxed = edge.kind === "accept" || (edge.transition && (label?.lines.length ?? 0) > 1);
  const margin = isBoxed ? 6 : 2;
  const isPlain = edge.target.endsWith(".join");
  return (
    <>
      {edge.kind !== "accept" && (
        <>
          <path className="line" d={isPlain ? pathThrough(points) : line} />
          {!isPlain && <polygon className="head" points={head} />}
        </>
      )}
      {label && (
        <g className={isBoxed ? "label boxed" : "label"}>
          <rect
            x={label.x - margin}
            y={label.y - margin / 4}
            width={label.width + 2 * margin}
            height={label.height + margin / 2}
            rx={margin + 1}
          />
          {label.lines.length === 1 ? (
            // A program that shows an export may have another font.
            <Lines lines={label.lines} x={centre(label).x} top={label.y} className="centred" />
          ) : (
            <Lines lines={label.lines} x={label.x} top={label.y} />
          )}
        </g>
      )}
      {time && <Lines lines={time.lines} x={time.x} top={time.y} className="quiet" />}
      {count !== undefined && (
        <Pill className="count" text={`${formatNumber(count)}×`} at={midway(routed)} />
      )}
    </>
  );
}
