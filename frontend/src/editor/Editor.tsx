import { EditorSelection, type StateEffect } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { useLayoutEffect, useRef } from "react";
import type { FileInfo } from "../api/types";
import type { SharedFile } from "../documents/SharedFile";
import { useWorkbench } from "../workbench/context";
import { EDITOR_EXTENSIONS } from "./extensions";

const leftAt = new WeakMap<SharedFile, { cursor: number; scroll: StateEffect<unknown> }>();

export function Editor({ file: { id, path }, shared }: { file: FileInfo; shared: SharedFile }) {
  const workbench = useWorkbench();
  const parent = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const left = leftAt.get(shared);
    const context = { workbench, file: { id, path }, shared };
    const view = new EditorView({
      parent: parent.current as HTMLDivElement,
      doc: shared.text.toString(),
      selection: EditorSelection.cursor(Math.min(left?.cursor ?? 0, shared.text.length)),
      scrollTo: left?.scroll,
      extensions: EDITOR_EXTENSIONS.map((extension) => extension(context)),
    });
    workbench.editors.view = view;
    return () => {
      leftAt.set(shared, { cursor: view.state.selection.main.head, scroll: view.scrollSnapshot() });
      workbench.editors.view = null;
      view.destroy();
    };
  }, [workbench, id, path, shared]);
  return <div ref={parent} className="editor" />;
}
