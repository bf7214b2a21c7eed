import { EditorState, Prec } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { yCollab, ySyncAnnotation, yUndoManagerKeymap } from "y-codemirror.next";
import { formatNumber } from "../ui/format";
import { toast } from "../ui/toast";
import type { EditorContext } from "./follow";

const MOST_BYTES_PER_UNIT = 3;
const BYTE_ORDER_MARK = /^\ufeff+/;

function sizeLimit(bytes: number) {
  return EditorState.changeFilter.of((change) => {
    const { newDoc, startState } = change;
    // Others' edits must always pass, or the editor would drift from the shared text.
    if (change.annotation(ySyncAnnotation) || newDoc.length < startState.doc.length) return true;
    if (!change.docChanged || newDoc.length * MOST_BYTES_PER_UNIT <= bytes) return true;
    if (new TextEncoder().encode(newDoc.toString()).length <= bytes) return true;
    toast(`A file holds at most ${formatNumber(bytes)} bytes, so that edit was not made.`);
    return false;
  });
}

/** Binds the editor to the file's Yjs text. Undo is Yjs's, and takes back only one's own edits. */
export const sharedText = ({ workbench, shared }: EditorContext) => [
  yCollab(shared.text, null, { undoManager: shared.undoManager }),
  Prec.high(keymap.of(yUndoManagerKeymap)),
  sizeLimit(workbench.me.max_source_bytes),
  EditorView.clipboardInputFilter.of((text) => text.replace(BYTE_ORDER_MARK, "")),
];
