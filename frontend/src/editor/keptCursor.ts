import { EditorView } from "@codemirror/view";

/**
 * A browser puts the cursor at the start of an editor that gets the focus back from a menu or a
 * dialog. CodeMirror undoes that only if it hears of it within 200 ms, which a busy page may not.
 */
export const keptCursor = () =>
  EditorView.domEventObservers({
    focus(_, view) {
      const { anchor, head } = view.state.selection.main;
      const [from, to] = [view.domAtPos(anchor), view.domAtPos(head)];
      getSelection()?.setBaseAndExtent(from.node, from.offset, to.node, to.offset);
    },
  });
