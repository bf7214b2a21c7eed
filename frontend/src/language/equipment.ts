import {
  acceptCompletion,
  clearSnippet,
  nextSnippetField,
  prevSnippetField,
  snippetKeymap,
} from "@codemirror/autocomplete";
import { foldService } from "@codemirror/language";
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import { rangeOf } from "../editor/positions";
import type { Target } from "./actions";
import { consultQuietly, cursorIn } from "./consult";
import { afterRest } from "./rest";
import { tooltips } from "./tooltips";
import "./language.css";

const CURSOR_REST_MS = 350;
const TEXT_REST_MS = 1_000;

const READ = Decoration.mark({ class: "cm-same-name" });
const WRITTEN = Decoration.mark({ class: "cm-same-name is-written" });
const setSameNames = StateEffect.define<DecorationSet>();
const sameNamesField = StateField.define({
  create: () => Decoration.none,
  update: (marks, { effects, docChanged }) =>
    effects.find((each) => each.is(setSameNames))?.value ?? (docChanged ? Decoration.none : marks),
  provide: (own) => EditorView.decorations.from(own),
});

/** Marks the other uses of the name at the cursor, and underlines those that write. */
const sameNames = ({ workbench: { connection }, path }: Target) => [
  sameNamesField,
  afterRest(
    CURSOR_REST_MS,
    ({ transactions }) => transactions.some((change) => change.isUserEvent("select")),
    async (view, isCurrent) => {
      const { state } = view;
      const { empty, head } = state.selection.main;
      const question = { type: "highlights", ...cursorIn(path, state) } as const;
      const found = empty && state.wordAt(head) ? await consultQuietly(connection, question) : null;
      if (!isCurrent() || view.state.doc !== state.doc) return;
      const marks = (found?.uses ?? []).map(({ place, roles }) => {
        const { from, to } = rangeOf(state.doc, place);
        return (roles.includes("write") ? WRITTEN : READ).range(from, to);
      });
      view.dispatch({ effects: setSameNames.of(Decoration.set(marks.length > 1 ? marks : [])) });
    },
  ),
];

type Folds = { from: number; to: number }[];
const setFolds = StateEffect.define<Folds>();
const foldsField = StateField.define<Folds>({
  create: () => [],
  update(folds, { effects, changes }) {
    const moved = changes.empty
      ? folds
      : folds.map(({ from, to }) => ({ from: changes.mapPos(from, 1), to: changes.mapPos(to, 1) }));
    return effects.find((each) => each.is(setFolds))?.value ?? moved;
  },
  provide: (own) =>
    foldService.from(
      own,
      (folds) => (_state, _start, end) => folds.find((f) => f.from === end && f.to > end) ?? null,
    ),
});

/** Indentation folds at once. The service adds comments, and blocks that only words close. */
const folds = ({ workbench: { connection }, path }: Target) => [
  foldsField,
  afterRest(
    TEXT_REST_MS,
    ({ docChanged, view }) => docChanged && view.hasFocus,
    async (view, isCurrent) => {
      const { doc } = view.state;
      const found = await consultQuietly(connection, { type: "folds", path });
      if (!found || !isCurrent() || view.state.doc !== doc) return;
      const ranges = found.folds.map(({ first_line, last_line }) => ({
        from: doc.line(first_line).to,
        to: doc.line(last_line).to,
      }));
      view.dispatch({ effects: setFolds.of(ranges) });
    },
    { atFirst: true },
  ),
];

/** Inside a snippet too, Tab takes a completion that is on offer. */
const snippetKeys = snippetKeymap.of([
  { key: "Tab", run: (view) => acceptCompletion(view) || nextSnippetField(view) },
  { key: "Shift-Tab", run: prevSnippetField },
  { key: "Escape", run: clearSnippet },
]);

/** Adds the language service's extensions to an editor, unless it has them. */
export function equip(target: Target) {
  const { view, workbench } = target;
  if (workbench.editors.view !== view || view.state.field(foldsField, false)) return;
  const extensions = [tooltips(target), sameNames(target), folds(target), snippetKeys];
  view.dispatch({ effects: StateEffect.appendConfig.of(extensions) });
}
