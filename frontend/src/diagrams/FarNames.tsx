import { useViewportStore, ViewportPortal } from "@xyflow/react";
import { useMemo } from "react";
import { farNames } from "./layout/names";
import { badgeFor } from "./parts";
import type { DiagramMarks, Scene } from "./types";

const FARTHEST = 0.15;
const NEAREST = 0.6;

/** The names of the states and of who is in them, while their own are too small to read. */
export function FarNames({
  scene,
  present = {},
}: {
  scene: Scene;
  present?: DiagramMarks["present"];
}) {
  const zoom = useViewportStore(({ transform: [, , exact] }) =>
    exact >= FARTHEST && exact < NEAREST ? 10 / Math.round(10 / exact) : null,
  );
  const names = useMemo(() => (zoom ? farNames(scene, zoom) : []), [scene, zoom]);
  return (
    <ViewportPortal>
      {names.map(({ id, text, x, y, width, height, fontSize }) => (
        <span
          key={id}
          className={present[id] ? "far-name present" : "far-name"}
          data-name={text}
          data-who={badgeFor({ kind: "state" }, present[id] ?? []) || undefined}
          style={{ left: x, top: y, width, height, fontSize }}
          aria-hidden
        />
      ))}
    </ViewportPortal>
  );
}
