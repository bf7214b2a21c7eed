import { useReactFlow } from "@xyflow/react";
import { type RefObject, useEffect, useMemo, useRef } from "react";
import { framing, READABLE } from "./layout/framing";
import { around, centre, edgeBox } from "./layout/geometry";
import type { Arrangement } from "./layout/graph";
import type { Box, Scene } from "./types";

const MARGIN = 14;
/** What the lower margin has more, so that the picture stays clear of React Flow's credit. */
const CREDIT = 8;
const GLIDE_MS = 200;

export function boxOf(scene: Scene, ids: string[]) {
  const boxes = [
    ...scene.nodes.filter(({ node }) => ids.includes(node.id)),
    ...scene.edges.filter(({ edge }) => ids.includes(edge.id)).map(edgeBox),
  ];
  return boxes.length > 0 ? around(boxes) : undefined;
}

/** Keeps the diagram in sight until its reader takes over, and then keeps still. */
export function useCamera(
  scene: Scene,
  element: RefObject<HTMLElement | null>,
  arrangement?: Arrangement,
) {
  const flow = useReactFlow();
  const state = useRef({ scene, isFree: false, hasFramed: false, wantsAll: false });
  state.current.scene = scene;

  const camera = useMemo(() => {
    const room = () => {
      const { clientWidth = 0, clientHeight = 0 } = element.current ?? {};
      return { width: clientWidth - 2 * MARGIN, height: clientHeight - 2 * MARGIN - CREDIT };
    };
    const glide = () => ({
      duration: matchMedia("(prefers-reduced-motion)").matches ? 0 : GLIDE_MS,
    });

    function look(at: Box, zoom: number, options = {}) {
      const [{ width, height }, middle] = [room(), centre(at)];
      const [x, y] = [width / 2 - middle.x * zoom, height / 2 - middle.y * zoom];
      void flow.setViewport({ x: x + MARGIN, y: y + MARGIN, zoom }, options);
    }

    function isInSight(box: Box) {
      const [{ x, y, zoom }, { width, height }] = [flow.getViewport(), room()];
      const [left, top] = [x + box.x * zoom, y + box.y * zoom];
      const [right, bottom] = [left + box.width * zoom, top + box.height * zoom];
      return left >= 0 && top >= 0 && right <= width + 2 * MARGIN && bottom <= height + 2 * MARGIN;
    }

    function frame(options = {}) {
      const { scene, wantsAll } = state.current;
      const space = room();
      if (space.width <= 0 || space.height <= 0) return;
      const { seen, zoom } = framing(scene, space, wantsAll);
      look(seen, zoom, options);
      state.current.hasFramed = true;
    }

    function cropped(box: Box, zoom: number) {
      const { width, height } = room();
      return {
        ...box,
        width: Math.min(box.width, width / zoom),
        height: Math.min(box.height, height / zoom),
      };
    }

    /** Pans only if it has to. */
    function reveal(box: Box | undefined) {
      const part = box && cropped(box, flow.getZoom());
      if (part && !isInSight(part)) look(part, flow.getZoom(), glide());
    }

    return {
      frame,
      isInSight,
      release() {
        state.current.isFree = true;
      },
      fit() {
        Object.assign(state.current, { isFree: false, wantsAll: true });
        frame(glide());
      },
      zoom(factor: number) {
        state.current.isFree = true;
        void flow.zoomTo(flow.getZoom() * factor, glide());
      },
      reveal,
      /** Also zooms in, if its words are too small to read. */
      approach(box: Box | undefined) {
        if (!box || flow.getZoom() >= READABLE) return reveal(box);
        state.current.isFree = true;
        look(cropped(box, READABLE), READABLE, glide());
      },
    };
  }, [flow, element]);

  useEffect(() => {
    const observer = new ResizeObserver(() => state.current.isFree || camera.frame());
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, [camera, element]);

  // In another arrangement, the old view shows nothing of what it showed.
  useEffect(() => {
    if (!arrangement || !state.current.hasFramed) return;
    state.current.isFree = false;
    camera.frame();
  }, [camera, arrangement]);

  // After an edit the view stays, unless the diagram has just outgrown it.
  const wasWhole = useRef(false);
  useEffect(() => {
    const { isFree, hasFramed } = state.current;
    const hasOutgrown = wasWhole.current && !camera.isInSight(scene.bounds);
    if (hasFramed && !isFree && (hasOutgrown || scene.diagram.kind === "sequence")) camera.frame();
    return () => {
      wasWhole.current = camera.isInSight(scene.bounds);
    };
  }, [camera, scene]);

  return camera;
}
