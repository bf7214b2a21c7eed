// A layered layout keeps each edge between its layers, even where a way round would cross nothing.
import type { Scene, SceneNode } from "../types";
import { boundsOf, meet, stretches } from "./geometry";
import { BEND, CROSSING, obstaclesOf } from "./obstacles";
import { route } from "./routing";

/** Beyond this many, a few crossings less are not worth the wait. */
const MOST_TRIES = 12;

/** The scene with other routes for the edges that can do with fewer crossings. */
export function untangled(scene: Scene): Scene {
  const { nodes } = scene;
  const at = (id: string) => nodes.find(({ node }) => node.id === id) as SceneNode;
  const edges = [...scene.edges];
  let tries = 0;
  for (const [index, { edge, points }] of scene.edges.entries()) {
    const [own, others] = [stretches(points), obstaclesOf(nodes, edges.toSpliced(index, 1))];
    const crossed = others.lines.filter((line) => own.some((each) => meet(line, each, 0.5))).length;
    if (crossed === 0 || ++tries > MOST_TRIES) continue;
    const length = own.reduce((sum, { width, height }) => sum + width + height + BEND, 0);
    // The margin is for a route that is only shorter, which is no reason to leave the layers.
    const limit = length + (crossed - 0.25) * CROSSING;
    const found = route(edge, at(edge.source), at(edge.target), others, limit);
    if (found) edges[index] = found.routed;
  }
  return { ...scene, edges, bounds: boundsOf(nodes, edges) };
}
