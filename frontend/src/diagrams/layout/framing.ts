// What is seen of a diagram until its reader takes over.
import type { Point, Scene, Size } from "../types";
import { centre, zoomToFit } from "./geometry";

export const READABLE = 0.8;
/** Below this, words cannot be read. */
export const LEGIBLE = 0.6;
/** Below this not even shapes can be told apart, so a diagram opens on its beginning instead. */
export const LEAST_OVERVIEW = 0.15;

function openingZoom({ bounds, diagram: { kind } }: Scene, room: Size) {
  // What is read from top to bottom may be longer than the pane.
  const isScroll = kind === "sequence" || kind === "blocks";
  const across = isScroll ? Math.min(READABLE, room.width / bounds.width) : 0;
  const zoom = Math.min(1, Math.max(zoomToFit(bounds, room), across));
  // A sequence is nothing without its words.
  return zoom >= (kind === "sequence" ? LEGIBLE : LEAST_OVERVIEW) ? zoom : READABLE;
}

/** What is to be in sight if not all can be: the newest message, or the first node. */
function focus({ bounds, nodes: [first], edges, diagram }: Scene): Point {
  if (diagram.kind !== "sequence") return first && !first.isFrame ? centre(first) : bounds;
  const newest = edges.findLast(({ edge }) => edge.kind !== "accept")?.label;
  return { x: centre(newest ?? bounds).x, y: bounds.y + bounds.height };
}

export function framing(scene: Scene, room: Size, wantsAll: boolean) {
  const { bounds } = scene;
  const zoom = wantsAll ? Math.min(1, zoomToFit(bounds, room)) : openingZoom(scene, room);
  const width = Math.min(bounds.width, room.width / zoom);
  const height = Math.min(bounds.height, room.height / zoom);
  const middle = focus(scene);
  const x = Math.max(bounds.x, Math.min(middle.x - width / 2, bounds.x + bounds.width - width));
  const y = Math.max(bounds.y, Math.min(middle.y - height / 2, bounds.y + bounds.height - height));
  return { seen: { x, y, width, height }, zoom };
}
