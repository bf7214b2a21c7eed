// From afar, a state's name keeps a size that can be read, as a town's does on a map.
import type { Box, Scene } from "../types";
import { centre, centredAt, meet, overhang } from "./geometry";
import { widthOf } from "./lettering";
import { obstaclesOf } from "./obstacles";

const GAP = 3;
/** In pixels of the screen, largest first. */
const FONT_SIZES = [10, 9, 8, 7];
const LONGEST = 90;
const PADDING = 2;
/** How far a name may jut out of the diagram: the margin that the camera leaves. */
const OVERHANG = 14;

export interface FarName extends Box {
  id: string;
  text: string;
  fontSize: number;
}

/** On the state if there is room, else above or below it. A name that has none is left out. */
export function farNames({ nodes, edges, bounds }: Scene, zoom: number) {
  const { boxes } = obstaclesOf(nodes, edges);
  const names: FarName[] = [];
  const isInside = (box: Box) => overhang(bounds, box) <= OVERHANG / zoom;
  for (const state of nodes.filter(({ node }) => node.kind === "state")) {
    const { id, label: text } = state.node;
    const { x, y } = centre(state);
    const others = [...boxes, ...names].filter(
      (box) => meet(box, state, LONGEST / zoom) && (box.x !== state.x || box.y !== state.y),
    );
    const length = widthOf(text, true) / 12;
    const places = FONT_SIZES.flatMap((size) => {
      const width = (Math.min(LONGEST, length * size) + 2 * PADDING) / zoom;
      const name = { id, text, fontSize: size / zoom, width, height: (size + PADDING) / zoom };
      const [rise, shift] = [
        (state.height + name.height) / 2 + GAP,
        Math.max(0, width - state.width) / 2,
      ];
      return [0, -rise, rise].flatMap((dy) =>
        [0, -shift, shift].map((dx) => centredAt({ x: x + dx, y: y + dy }, name)),
      );
    });
    const free = places.find(
      (place) => isInside(place) && !others.some((other) => meet(place, other, GAP - 1)),
    );
    if (free) names.push(free);
  }
  return names;
}
