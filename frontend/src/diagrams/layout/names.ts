// From afar, a state's name keeps a size that can be read, as a town's does on a map.
import type { Box, Scene, SceneNode } from "../types";
import { centre, centredAt, meet, overhang } from "./geometry";
import { widthOf } from "./lettering";
import { obstaclesOf } from "./obstacles";

const GAP = 3;
/** In pixels of the screen, largest first. */
const FONT_SIZES = [9, 8, 7];
const PADDING = 3;
/** How far a name may jut out of the diagram, into the margin that the camera leaves. */
const OVERHANG = 10;

export interface FarName extends Box {
  text: string;
  fontSize: number;
  /** The box is the state's outline, widened to hold the name. Else it is beside the state. */
  isInside: boolean;
}

/** The better ones first. */
function places(state: SceneNode, zoom: number): FarName[] {
  const text = state.lines.join(" ");
  const { x, y } = centre(state);
  const length = widthOf(text, true) / 12;
  const names = FONT_SIZES.map((size) => ({
    text,
    fontSize: size / zoom,
    width: (length * size + 2 * PADDING) / zoom,
    height: (size + PADDING) / zoom,
  }));
  const across = (width: number) =>
    [0, -1, 1].map((side) => x + (side * (width - state.width)) / 2);
  const inside = names.flatMap((name) => {
    const [width, height] = [
      Math.max(name.width, state.width),
      Math.max(name.height, state.height),
    ];
    return across(width).map((x) =>
      centredAt({ x, y }, { ...name, width, height, isInside: true }),
    );
  });
  const beside = names.flatMap((name) => {
    const rise = (state.height + name.height) / 2 + GAP;
    return [y - rise, y + rise].flatMap((y) =>
      across(name.width).map((x) => centredAt({ x, y }, { ...name, isInside: false })),
    );
  });
  return [...inside, ...beside];
}

/** By the ids of their states. A name that has no room is left out. */
export function farNames({ nodes, edges, bounds }: Scene, zoom: number) {
  const { boxes } = obstaclesOf(nodes, edges);
  const names = new Map<string, FarName>();
  for (const state of nodes.filter(({ node }) => node.kind === "state")) {
    const tried = places(state, zoom).filter((box) => overhang(bounds, box) <= OVERHANG / zoom);
    const reach = Math.max(...tried.map(({ width, height }) => width + height));
    const others = [...boxes, ...names.values()].filter(
      (box) => meet(box, state, reach) && (box.x !== state.x || box.y !== state.y),
    );
    const free = tried.find((place) => !others.some((other) => meet(place, other, GAP - 1)));
    if (free) names.set(state.node.id, free);
  }
  return names;
}
