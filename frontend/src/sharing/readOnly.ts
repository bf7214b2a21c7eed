import { Compartment, EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { ySyncAnnotation } from "y-codemirror.next";
import { type EditorContext, follow } from "../editor/follow";
import { toast } from "../ui/toast";
import { mayEdit } from "./roles";

const explain = () => toast("Your role does not let you edit here. You can still run the model.");

const LOCKED = [
  EditorState.readOnly.of(true),
  // `readOnly` is only advice to commands. Others' edits must pass all the same.
  EditorState.changeFilter.of((change) => change.annotation(ySyncAnnotation) !== undefined),
  EditorView.domEventObservers({ beforeinput: explain, paste: explain }),
];

/** Locks the editor for as long as the role does not allow editing. */
export function readOnly({ workbench: { connection }, shared }: EditorContext) {
  const lock = new Compartment();
  const isLocked = () => !mayEdit(connection.store.getState().project);
  return [
    lock.of(isLocked() ? LOCKED : []),
    follow([connection.store], (view) => {
      // Undo goes straight to the shared text, past the editor.
      if (isLocked()) shared.undoManager.clear();
      if (isLocked() === view.state.readOnly) return;
      view.dispatch({ effects: lock.reconfigure(isLocked() ? LOCKED : []) });
    }),
  ];
}
