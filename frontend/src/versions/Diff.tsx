import { MergeView, unifiedMergeView } from "@codemirror/merge?views";
import { EditorView, lineNumbers } from "@codemirror/view";
import { useLayoutEffect, useRef } from "react";
import { reader } from "../editor/reader";
import { useNarrow } from "../ui/useNarrow";

const OPTIONS = {
  collapseUnchanged: { margin: 3, minSize: 8 },
  diffConfig: { scanLimit: 5_000, timeout: 500 },
};

interface DiffProps {
  path: string;
  texts: [old: string, current: string];
  titles: [old: string, current: string];
}

/** Side by side, or on a phone one above the other. */
export function Diff({ path, texts: [old, current], titles: [oldTitle, title] }: DiffProps) {
  const holder = useRef<HTMLDivElement>(null);
  const narrow = useNarrow();
  useLayoutEffect(() => {
    const side = (name: string) => [
      reader(`${path} in ${name}`, path),
      EditorView.editable.of(false),
      EditorView.lineWrapping,
      lineNumbers(),
    ];
    const parent = holder.current as HTMLDivElement;
    const unified = () => unifiedMergeView({ original: old, mergeControls: false, ...OPTIONS });
    const view = narrow
      ? new EditorView({ parent, doc: current, extensions: [side(title), unified()] })
      : new MergeView({
          parent,
          a: { doc: old, extensions: side(oldTitle) },
          b: { doc: current, extensions: side(title) },
          ...OPTIONS,
        });
    return () => view.destroy();
  }, [path, old, current, oldTitle, title, narrow]);
  return (
    <>
      <div className="diff-titles muted">
        <span className="truncate">− {oldTitle}</span>
        <span className="truncate">+ {title}</span>
      </div>
      <div ref={holder} className="diff" />
    </>
  );
}
