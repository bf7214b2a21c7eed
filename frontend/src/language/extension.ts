import type { CompletionContext } from "@codemirror/autocomplete";
import { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { runCommand } from "../commands/registry";
import type { EditorContext } from "../editor/follow";
import { completeWords } from "../editor/language/completion";
import { isSource } from "../files/kinds";
import { languageCommands, loadActions } from "./commands";

/** The way in to the language service. Most of its code comes when the editor is first touched. */
export function languageService({ workbench, file: { path } }: EditorContext) {
  if (!isSource(path)) return [];
  const equip = (_: Event, view: EditorView) =>
    void loadActions().then(
      (actions) => actions.equip({ workbench, path, view }),
      () => {},
    );
  const autocomplete = (context: CompletionContext) =>
    loadActions().then(
      (actions) => actions.complete(workbench, path, context),
      () => completeWords(context),
    );
  const data = [{ autocomplete }];

  /** Moves the cursor to the word under the pointer, if there is one. */
  function pointAt({ clientX: x, clientY: y }: MouseEvent, view: EditorView) {
    const anchor = view.posAtCoords({ x, y });
    const word = anchor === null ? null : view.state.wordAt(anchor);
    if (anchor === null || !word || x > (view.coordsAtPos(word.to)?.right ?? 0)) return false;
    view.dispatch({ selection: { anchor } });
    return true;
  }

  return [
    EditorState.languageData.of(() => data),
    EditorView.clickAddsSelectionRange.of(({ altKey }) => altKey),
    EditorView.domEventObservers({ focus: equip, keydown: equip, mouseover: equip }),
    EditorView.domEventHandlers({
      mousedown(event, view) {
        const isJump = event.button === 0 && (event.metaKey || event.ctrlKey);
        const [definition] = languageCommands(workbench, path);
        if (!isJump || !definition || !pointAt(event, view)) return false;
        void runCommand(definition);
        return true;
      },
      // The browser's own menu stays for a selection, for blank space, and with Shift.
      contextmenu(event, view) {
        const isTouch = (event as PointerEvent).pointerType === "touch";
        if (event.shiftKey || isTouch || !view.state.selection.main.empty) return false;
        if (!pointAt(event, view)) return false;
        const entries = languageCommands(workbench, path).filter(({ disabled }) => !disabled);
        const { clientX: x, clientY: y } = event;
        workbench.language.setState({ menu: { label: "Code actions", x, y, entries } });
        return true;
      },
    }),
  ];
}
