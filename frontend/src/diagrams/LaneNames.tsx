import { useViewport, useViewportStore } from "@xyflow/react";
import { LANE_HEAD } from "./layout/lanes";
import type { Scene } from "./types";

/** Tells whose each lane is, while the heads at both its ends are out of sight. */
export function LaneNames({ scene: { nodes, bounds } }: { scene: Scene }) {
  const { x, y, zoom } = useViewport();
  const height = useViewportStore((flow) => flow.height);
  const [top, bottom] = [LANE_HEAD / 2, bounds.height - LANE_HEAD / 2];
  if (y + top * zoom >= 0 || y + bottom * zoom <= height) return null;
  return (
    <div className="lane-names" style={{ fontSize: 12 * zoom }} aria-hidden>
      {nodes.map((lane) => (
        <span key={lane.node.id} style={{ left: x + lane.x * zoom, width: lane.width * zoom }}>
          {lane.node.label}
        </span>
      ))}
    </div>
  );
}
