import { EditorState } from "@codemirror/state";
import { EditorView, lineNumbers } from "@codemirror/view";
import { useLayoutEffect, useRef } from "react";
import { styleNonce } from "../app/nonce";
import { languageFor } from "../editor/language";
import { editorTheme } from "../editor/theme";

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
      extensions: [
        EditorView.cspNonce.of(styleNonce),
        EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
        EditorState.readOnly.of(true),
        editorTheme,
        numbered ? lineNumbers() : [],
        languageFor(path),
      ],
    });
    return () => view.destroy();
  }, [label, path, text, numbered]);
  return <div ref={parent} className="module-code" />;
}
