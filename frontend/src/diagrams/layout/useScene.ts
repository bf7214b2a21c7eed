import { type RefObject, useEffect, useState } from "react";
import { useStore } from "zustand";
import { Newest } from "../../api/newest";
import type { Diagram, Scene, Size } from "../types";
import { anchored, zoomToFit } from "./geometry";
import { type Arrangement, arranged, bestArranged, mayBeRearranged } from "./graph";
import { lanes } from "./lanes";
import { loadFonts } from "./lettering";
import { nested } from "./nested";
import { patched } from "./patch";

/** The reader knows where things are, so a small gain in size is none. */
const WORTH_REARRANGING = 1.15;

/** What the tools and the margins take of the element. */
const CHROME = { width: 28, height: 68 };

interface Wish {
  diagram: Diagram;
  /** While it stays the same, each diagram is an edit of the one before. */
  identity: string;
  /** When it changes, so does the shape of the room, which another arrangement may fit better. */
  isLarge: boolean;
  /** How often the reader has asked for a fresh layout. */
  tidyings: number;
}

function layouts(room: () => Size) {
  let last: { wish: Wish; scene: Scene; arrangement: Arrangement } | undefined;

  async function graph(wish: Wish) {
    const { diagram, identity, isLarge, tidyings } = wish;
    if (last?.wish.identity !== identity || last.wish.tidyings !== tidyings) {
      return bestArranged(diagram, room());
    }
    const { scene, arrangement } = last;
    if (last.wish.isLarge !== isLarge && mayBeRearranged(diagram)) {
      const best = await bestArranged(diagram, room());
      const zoom = ({ bounds }: Scene) => Math.min(1, zoomToFit(bounds, room()));
      if (zoom(best.scene) > WORTH_REARRANGING * zoom(scene)) return best;
    }
    const edited =
      patched(scene, diagram) ?? anchored(await arranged(diagram, arrangement, scene), scene);
    return { scene: edited, arrangement };
  }

  return async (wish: Wish): Promise<{ scene: Scene; arrangement?: Arrangement }> => {
    const { diagram } = wish;
    await loadFonts(diagram);
    if (diagram.kind === "blocks") return { scene: nested(diagram) };
    if (diagram.kind === "sequence") return { scene: lanes(diagram) };
    const start = performance.now();
    last = { wish, ...(await graph(wish)) };
    performance.clearMeasures("diagram layout");
    performance.measure("diagram layout", { start });
    return last;
  };
}

/** The newest diagram that has been laid out, for the room that the element has. */
export function useScene(
  { diagram, identity, isLarge }: Omit<Wish, "tidyings">,
  element: RefObject<Element | null>,
) {
  const [tidyings, setTidyings] = useState(0);
  const [newest] = useState(() => {
    const room = () => {
      const { width = 500, height = 400 } = element.current?.getBoundingClientRect() ?? {};
      return {
        width: Math.max(1, width - CHROME.width),
        height: Math.max(1, height - CHROME.height),
      };
    };
    return new Newest(layouts(room));
  });
  useEffect(
    () => newest.want({ diagram, identity, isLarge, tidyings }),
    [newest, diagram, identity, isLarge, tidyings],
  );
  const { loaded, error } = useStore(newest.store);
  const { scene, arrangement } = loaded?.result ?? {};
  const isRearranging = !error && loaded?.wish.isLarge === !isLarge;
  return {
    scene,
    arrangement,
    isRearranging,
    identity: loaded?.wish.identity,
    error,
    refetch: newest.refetch,
    tidy: () => setTidyings(tidyings + 1),
  };
}
