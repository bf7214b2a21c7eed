import { type RefObject, useEffect, useState } from "react";
import { useStore } from "zustand";
import { Newest } from "../../api/newest";
import type { Diagram, Scene, Size } from "../types";
import { anchored } from "./geometry";
import { type Arrangement, arranged, bestArranged } from "./graph";
import { lanes } from "./lanes";
import { loadFonts } from "./lettering";
import { nested } from "./nested";
import { refitted } from "./refit";

interface Wish {
  diagram: Diagram;
  /** While it stays the same, each diagram is an edit of the one before. */
  identity: string;
}

function layouts(room: () => Size) {
  let last: { identity: string; scene: Scene; arrangement: Arrangement } | undefined;

  async function graph({ diagram, identity }: Wish) {
    if (last?.identity !== identity) {
      last = { identity, ...(await bestArranged(diagram, room())) };
    } else {
      last.scene =
        refitted(last.scene, diagram) ??
        anchored(await arranged(diagram, last.arrangement, last.scene), last.scene);
    }
    return last.scene;
  }

  return async (wish: Wish) => {
    const { diagram } = wish;
    await loadFonts(diagram);
    if (diagram.kind === "blocks") return nested(diagram);
    if (diagram.kind === "sequence") return lanes(diagram);
    const start = performance.now();
    const scene = await graph(wish);
    performance.clearMeasures("diagram layout");
    performance.measure("diagram layout", { start });
    return scene;
  };
}

/** The newest diagram that has been laid out, for the room that the element has. */
export function useScene(diagram: Diagram, identity: string, element: RefObject<Element | null>) {
  const [newest] = useState(() => {
    const room = () => element.current?.getBoundingClientRect() ?? { width: 500, height: 400 };
    return new Newest(layouts(room));
  });
  useEffect(() => newest.want({ diagram, identity }), [newest, diagram, identity]);
  const { loaded, error } = useStore(newest.store);
  return { scene: loaded?.result, identity: loaded?.wish.identity, error, refetch: newest.refetch };
}
