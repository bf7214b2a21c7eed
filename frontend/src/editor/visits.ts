import { EditorView } from "@codemirror/view";
import type { Visit } from "./Editors";
import { follow, type ReadingContext } from "./follow";
import { placesIn, rangeOf } from "./positions";

const made = new WeakSet<Visit>();

/** Takes the cursor to the place that was clicked somewhere else on the page. */
export function visits({ workbench: { editors }, file }: ReadingContext) {
  return follow([editors.store], (view) => {
    const { visit } = editors.store.getState();
    if (visit?.file !== file.id || made.has(visit)) return;
    made.add(visit);
    // On a phone, the focus would bring up a keyboard over what the reader came to see.
    if (!matchMedia("(pointer: coarse)").matches && !visit.userHasMovedOn()) view.focus();
    const { place, original } = visit;
    if (!place) return;
    const { doc } = view.state;
    const { from, to } =
      original === undefined ? rangeOf(doc, place) : placesIn(doc, original)(place);
    view.dispatch({
      selection: { anchor: Math.min(to, doc.lineAt(from).to), head: from },
      effects: EditorView.scrollIntoView(from, { xMargin: 160, y: "center" }),
    });
  });
}
