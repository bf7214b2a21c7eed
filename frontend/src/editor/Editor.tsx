import type { StateEffect } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { useLayoutEffect, useRef } from "react";
import type { FileInfo } from "../api/types";
import { offsetOf, pointAt } from "../documents/points";
import type { SharedFile } from "../documents/SharedFile";
import { useWorkbench } from "../workbench/context";
import { EDITOR_EXTENSIONS } from "./extensions";

interface Left {
  anchor: string;
  head: string;
  scroll: StateEffect<unknown>;
  /** Its path, if it had the focus: typing goes on when someone else renames the file. */
  focusedAs: string | null;
}

const leftAt = new WeakMap<SharedFile, Left>();

export function Editor({ file: { id, path }, shared }: { file: FileInfo; shared: SharedFile }) {
  const workbench = useWorkbench();
  const parent = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const left = leftAt.get(shared);
    const context = { workbench, file: { id, path }, shared };
    const offset = (point: string) => offsetOf(shared.text, point) ?? 0;
    const view = new EditorView({
      parent: parent.current as HTMLDivElement,
      doc: shared.text.toString(),
      selection: left && { anchor: offset(left.anchor), head: offset(left.head) },
      scrollTo: left?.scroll,
      extensions: EDITOR_EXTENSIONS.map((extension) => extension(context)),
    });
    workbench.editors.view = view;
    if (left?.focusedAs && left.focusedAs !== path) view.focus();
    return () => {
      const { anchor, head } = view.state.selection.main;
      leftAt.set(shared, {
        anchor: pointAt(shared.text, anchor),
        head: pointAt(shared.text, head),
        scroll: view.scrollSnapshot(),
        focusedAs: view.hasFocus ? path : null,
      });
      workbench.editors.view = null;
      view.destroy();
    };
  }, [workbench, id, path, shared]);
  return <div ref={parent} className="editor" />;
}
