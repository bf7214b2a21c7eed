import { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { styleNonce } from "../app/nonce";
import { languageFor } from "./language";
import { editorTheme } from "./theme";

/** An editor that only shows a text. The ending of `path` tells its notation. */
export const reader = (label: string, path: string) => [
  EditorView.cspNonce.of(styleNonce),
  EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
  EditorState.readOnly.of(true),
  editorTheme,
  languageFor(path),
];
