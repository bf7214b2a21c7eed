// What stays readable while a diagram is shown too small for its words.
import { useViewportStore } from "@xyflow/react";
import { useMemo } from "react";
import { LEAST_OVERVIEW, LEGIBLE } from "./layout/framing";
import { type FarName, farNames } from "./layout/names";
import type { Scene } from "./types";

/** Names are placed anew only when the zoom has changed by this factor. */
const NOTCH = 1.05;
const MAGNIFIED = 0.9;
const NO_NAMES: ReadonlyMap<string, FarName> = new Map();

/** The states' larger names, and by how much the part under the pointer is to be magnified. */
export function useAfar(scene: Scene) {
  const zoom = useViewportStore(({ transform: [, , exact] }) =>
    exact < LEGIBLE ? NOTCH ** Math.round(Math.log(exact) / Math.log(NOTCH)) : null,
  );
  const names = useMemo(
    () => (zoom && zoom * NOTCH >= LEAST_OVERVIEW ? farNames(scene, zoom) : NO_NAMES),
    [scene, zoom],
  );
  return { names, magnification: zoom && MAGNIFIED / zoom };
}

/** A magnified part grows towards the middle of the stage, so that it stays in sight. */
export function aimMagnifier({ currentTarget: part }: { currentTarget: Element }) {
  const stage = part.closest(".diagram-stage")?.getBoundingClientRect();
  const box = (part.querySelector(".label") ?? part).getBoundingClientRect();
  if (!stage || !(part instanceof HTMLElement || part instanceof SVGElement)) return;
  const across = (box.x - stage.x) / Math.max(1, stage.width - box.width);
  const down = (box.y - stage.y) / Math.max(1, stage.height - box.height);
  part.style.setProperty("--magnified-from", `${100 * across}% ${100 * down}%`);
}
