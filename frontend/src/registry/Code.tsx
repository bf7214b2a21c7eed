import { EditorView, lineNumbers } from "@codemirror/view";
import { useLayoutEffect, useRef } from "react";
import { reader } from "../editor/reader";

interface CodeProps {
  label: string;
  /** Its ending tells the notation. */
  path: string;
  text: string;
  numbered?: boolean;
}

/** Source to read and copy. */
export function Code({ label, path, text, numbered }: CodeProps) {
  const parent = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const view = new EditorView({
      parent: parent.current as HTMLDivElement,
      doc: text.replace(/\n$/, ""),
      extensions: [reader(label, path), numbered ? lineNumbers() : []],
    });
    return () => view.destroy();
  }, [label, path, text, numbered]);
  return <div ref={parent} className="module-code" />;
}
