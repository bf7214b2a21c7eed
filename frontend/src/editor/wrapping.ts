import { countColumn } from "@codemirror/state";
import { Decoration, EditorView, MatchDecorator, ViewPlugin } from "@codemirror/view";

// As `tab-size` in editor.css.
const TAB = 2;
const DEEPEST = 20;

/** Indentation carries meaning, so the rest of a wrapped line stays to the right of its start. */
const indents = new MatchDecorator({
  regexp: /^[ \t]+/g,
  decorate(add, from, _to, [blanks]) {
    const columns = countColumn(blanks, TAB) + TAB;
    const style = `--hang: ${Math.min(columns, DEEPEST)}ch`;
    add(from, from, Decoration.line({ attributes: { style } }));
  },
});

/** On a phone or a tablet long lines wrap, so that no mark lies off the screen. */
export const wrapping = () => [
  ViewPlugin.define(
    (view) => ({
      lines: indents.createDeco(view),
      update(update) {
        if (update.docChanged || update.viewportChanged) this.lines = indents.createDeco(view);
      },
    }),
    { decorations: ({ lines }) => lines },
  ),
  EditorView.editorAttributes.of({ class: "wraps-when-narrow" }),
];
