import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  closeCompletion,
  completionKeymap,
  selectedCompletion,
} from "@codemirror/autocomplete";
import { defaultKeymap, indentWithTab } from "@codemirror/commands";
import {
  bracketMatching,
  foldGutter,
  foldKeymap,
  foldService,
  indentOnInput,
  indentUnit,
} from "@codemirror/language";
import { search, searchKeymap } from "@codemirror/search";
import { EditorState, Prec } from "@codemirror/state";
import {
  drawSelection,
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import { styleNonce } from "../app/nonce";
import type { EditorContext } from "./follow";
import { editorTheme } from "./theme";

/** Line ends carry meaning, so Enter takes only a sign. Tab takes any completion. */
function acceptSign(view: EditorView) {
  if (selectedCompletion(view.state)?.label.startsWith("\\")) return acceptCompletion(view);
  closeCompletion(view);
  return false;
}

/**
 * Typing over coloured text, Chromium would add a style of its own, which the page's policy forbids.
 * And reading several typed lines back, CodeMirror would lose the line end above its viewport.
 */
const typingOver = EditorView.domEventHandlers({
  beforeinput({ inputType, data, isComposing }, view) {
    const { state } = view;
    const { from, to, empty } = state.selection.main;
    if (inputType !== "insertText" || !data || isComposing || state.readOnly) return false;
    if (empty && !data.includes("\n")) return false;
    const insert = () =>
      state.update(state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
    const handlers = state.facet(EditorView.inputHandler);
    if (!handlers.some((handle) => handle(view, from, to, data, insert))) view.dispatch(insert());
    return true;
  },
});

export const basics = ({ file, shared }: EditorContext) => [
  EditorView.cspNonce.of(styleNonce),
  EditorView.contentAttributes.of({ "aria-label": `Text of ${file.path}`, tabindex: "0" }),
  EditorState.allowMultipleSelections.of(true),
  indentUnit.of(/^\t/m.test(shared.text.toString()) ? "\t" : "  "),
  editorTheme,
  lineNumbers(),
  foldGutter({
    foldingChanged: ({ startState, state }) =>
      startState.facet(foldService) !== state.facet(foldService),
  }),
  drawSelection(),
  highlightSpecialChars(),
  highlightActiveLine(),
  highlightActiveLineGutter(),
  indentOnInput(),
  bracketMatching(),
  closeBrackets(),
  typingOver,
  search({ top: true }),
  autocompletion({ icons: false, defaultKeymap: false }),
  Prec.high(
    keymap.of([
      ...completionKeymap.filter(({ key }) => key !== "Enter"),
      { key: "Enter", run: acceptSign },
      { key: "Tab", run: acceptCompletion },
    ]),
  ),
  keymap.of([
    ...closeBracketsKeymap,
    ...defaultKeymap,
    ...searchKeymap,
    ...foldKeymap,
    indentWithTab,
  ]),
];
