import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import type { Anchor } from "../api/types";
import { type EditorContext, follow } from "../editor/follow";
import type { Workbench } from "../workbench/Workbench";
import type { Card } from "./Review";
import { anchorAt, rangeOfAnchor } from "./textAnchors";

const setMarks = StateEffect.define<DecorationSet>();

const marks = StateField.define({
  create: () => Decoration.none,
  update: (now, { effects, changes }) =>
    effects.find((effect) => effect.is(setMarks))?.value ?? now.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

/** The innermost thread at an offset. */
function cardAt(view: EditorView, offset: number) {
  let found: { card: Card; length: number } | undefined;
  view.state.field(marks).between(offset, offset, (from, to, { spec }) => {
    if (spec.card.thread && to - from < (found?.length ?? Infinity)) {
      found = { card: spec.card, length: to - from };
    }
  });
  return found?.card;
}

/** Marks the text that has threads. A click on it shows its thread. */
export function threadMarks({ workbench: { review, connection }, file, shared }: EditorContext) {
  const rangeOf = (anchor: Anchor) =>
    anchor.kind === "text" && anchor.file === file.id ? rangeOfAnchor(shared.text, anchor) : null;

  let drawn: unknown[] = [];
  const drawing = follow([review.store, connection.store], (view) => {
    const { threads, card: open } = review.store.getState();
    const facts = [threads, open, connection.store.getState().revision];
    if (facts.every((fact, index) => fact === drawn[index])) return;
    const wasJustOpened = open && open !== drawn[1] && !open.isGlance && rangeOf(open.anchor);
    drawn = facts;
    const others = review.openThreads.filter(({ id }) => id !== open?.thread);
    const cards: Card[] = others.map(({ id, anchor }) => ({ thread: id, anchor }));
    const ranges = [...cards, ...(open ? [open] : [])].flatMap((card) => {
      const range = rangeOf(card.anchor);
      if (!range || range.from === range.to) return [];
      const look = card === open ? "commented is-open" : "commented";
      return Decoration.mark({ class: look, card }).range(range.from, range.to);
    });
    if (ranges.length === 0 && view.state.field(marks).size === 0 && !wasJustOpened) return;
    const scroll = wasJustOpened
      ? [EditorView.scrollIntoView(wasJustOpened.from, { xMargin: 160, yMargin: 66 })]
      : [];
    view.dispatch({ effects: [setMarks.of(Decoration.set(ranges, true)), ...scroll] });
  });

  const endGlance = () => void (review.store.getState().card?.isGlance && review.show(null));
  const pointing = EditorView.domEventObservers({
    keydown: endGlance,
    click({ target, x, y }, view) {
      const isOnMark = target instanceof Element && target.closest(".commented");
      const card = isOnMark && cardAt(view, view.posAtCoords({ x, y }, false));
      if (card && view.state.selection.main.empty) review.show({ ...card, isGlance: true });
    },
  });

  return [marks, drawing, pointing];
}

/** Starts a thread on the selection or the cursor's line, or opens the one that the cursor is in. */
export function commentOnText({ editors, connection, selection, review }: Workbench) {
  const shared = connection.store.getState().documents[selection.current.file ?? ""];
  const { view } = editors;
  if (!view || !shared) return;
  const chosen = view.state.selection.main;
  const existing = chosen.empty && cardAt(view, chosen.head);
  if (existing) return review.show({ ...existing, isGlance: false });
  const line = view.state.doc.lineAt(chosen.head);
  const indent = line.text.length - line.text.trimStart().length;
  const { from, to } = chosen.empty ? { from: line.from + indent, to: line.to } : chosen;
  review.show({ anchor: anchorAt(shared.text, shared.id, from, to) });
}
