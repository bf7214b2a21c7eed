import { type EditorView, ViewPlugin } from "@codemirror/view";
import type { FileInfo } from "../api/types";
import type { SharedFile } from "../documents/SharedFile";
import type { Workbench } from "../workbench/Workbench";

export interface EditorContext {
  workbench: Workbench;
  file: FileInfo;
  shared: SharedFile;
}

/** All that an extension gets if it also serves a run's frozen text, which cannot be edited. */
export interface ReadingContext extends Omit<EditorContext, "shared"> {
  isFrozen?: boolean;
}

interface Watchable {
  subscribe: (listener: () => void) => () => void;
}

/** An extension that calls `update` at first and when a store changes, where it may dispatch. */
export function follow(stores: Watchable[], update: (view: EditorView) => void) {
  return ViewPlugin.define((view) => {
    let isAlive = true;
    const schedule = () => queueMicrotask(() => isAlive && update(view));
    const subscriptions = stores.map((store) => store.subscribe(schedule));
    schedule();
    return {
      destroy() {
        isAlive = false;
        for (const unsubscribe of subscriptions) unsubscribe();
      },
    };
  });
}
