import { useViewportStore, ViewportPortal } from "@xyflow/react";
import { useMemo } from "react";
import { farNames } from "./layout/names";
import type { Scene } from "./types";

const FARTHEST = 0.15;
const NEAREST = 0.6;

/** The names of the states, while their own are too small to read. */
export function FarNames({ scene, current }: { scene: Scene; current: string[] }) {
  const zoom = useViewportStore(({ transform: [, , exact] }) =>
    exact >= FARTHEST && exact < NEAREST ? 10 / Math.round(10 / exact) : null,
  );
  const names = useMemo(() => (zoom ? farNames(scene, zoom) : []), [scene, zoom]);
  return (
    <ViewportPortal>
      {names.map(({ id, text, x, y, width, height, fontSize }) => (
        <span
          key={id}
          className={current.includes(id) ? "far-name present" : "far-name"}
          data-name={text}
          style={{ left: x, top: y, width, height, fontSize }}
          aria-hidden
        />
      ))}
    </ViewportPortal>
  );
}
