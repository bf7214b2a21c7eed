import { type Range, RangeSet, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, EditorView, gutterLineClass, hoverTooltip } from "@codemirror/view";
import type { Place } from "../../api/types";
import { follow, type ReadingContext } from "../../editor/follow";
import { placesIn, without } from "../../editor/positions";
import { frozenText } from "../../run/frozenText";
import { LitGutter } from "../../run/stepLights";
import { toastFailure } from "../../ui/toast";
import type { StepTrace } from "../inquiries";

const LONGEST_NOTE = 60;

type Annotation = StepTrace["inline"][number];

interface Lights {
  /** Lines that fired or have a note; stretches that were skipped or are being entered. */
  shown: RangeSet<Decoration>;
  /** Terms, each with its `values`. They are not drawn. */
  terms: RangeSet<Decoration>;
}

const DARK: Lights = { shown: Decoration.none, terms: Decoration.none };
const SKIPPED = Decoration.mark({ class: "cm-skipped" });
const ENTERED = Decoration.mark({ class: "cm-entered" });

const setLights = StateEffect.define<Lights>();

const lights = StateField.define<Lights>({
  create: () => DARK,
  update: (old, { effects, changes }) =>
    effects.findLast((effect) => effect.is(setLights))?.value ??
    (changes.empty ? old : { shown: old.shown.map(changes), terms: old.terms.map(changes) }),
  provide: (field) => [
    EditorView.decorations.from(field, ({ shown }) => shown),
    gutterLineClass.from(field, ({ shown }) => {
      const markers = [];
      for (const each = shown.iter(); each.value; each.next()) {
        const isLine = each.from === each.to && each.value.spec.class;
        if (isLine) markers.push(new LitGutter(each.value.spec.class).range(each.from));
      }
      return RangeSet.of(markers);
    }),
  ],
});

const spell = ({ texts, is_cut }: Annotation) => [...texts, ...(is_cut ? ["…"] : [])].join(", ");

function shortened(note: string) {
  const letters = [...note];
  return letters.length > LONGEST_NOTE ? `${letters.slice(0, LONGEST_NOTE).join("")}…` : note;
}

function light(
  doc: Text,
  original: string,
  path: string,
  trace: StepTrace,
  entered?: Place | null,
) {
  const find = placesIn(doc, original);
  /** Nothing, if the place is in another file or its text has been changed. */
  const stretch = (place: Place, onlyStart = false) => {
    if (place.file !== path) return [];
    const start = { ...place, end_line: place.line, end_column: place.column + 1 };
    const found = find(onlyStart && place.end_line > place.line ? start : place);
    return found.isIntact && found.to > found.from ? [found] : [];
  };
  const lineOf = (place: Place) => stretch(place, true).map(({ from }) => doc.lineAt(from).from);

  const shown: Range<Decoration>[] = [];
  for (const start of new Set(trace.fired.flatMap(lineOf))) {
    shown.push(Decoration.line({ class: "cm-fired" }).range(start));
  }
  // A PlusCal label fires although the `if` or the loop around it does not.
  const fired = trace.fired.flatMap((place) => stretch(place));
  for (const skipped of trace.skipped.flatMap((place) => stretch(place))) {
    for (const { from, to } of without(skipped, fired)) shown.push(SKIPPED.range(from, to));
  }
  const notes = new Map<number, string[]>();
  for (const each of trace.inline.toSorted((a, b) => a.place.column - b.place.column)) {
    for (const at of lineOf(each.place)) notes.set(at, [...(notes.get(at) ?? []), spell(each)]);
  }
  for (const [start, parts] of notes) {
    const attributes = { "data-note": shortened(parts.join(" · ")) };
    shown.push(Decoration.line({ attributes }).range(start));
  }
  const [current] = entered ? stretch(entered, true) : [];
  if (current && entered) {
    const line = doc.lineAt(current.from);
    shown.push(Decoration.line({ class: "cm-current" }).range(line.from));
    shown.push(ENTERED.range(current.from, entered.end_line > entered.line ? line.to : current.to));
  }
  const terms = trace.hover.flatMap((each) =>
    stretch(each.place).map(({ from, to }) =>
      Decoration.mark({ values: spell(each) }).range(from, to),
    ),
  );
  return { shown: Decoration.set(shown, true), terms: Decoration.set(terms, true), current };
}

function element(tag: string, className: string, textContent = "") {
  return Object.assign(document.createElement(tag), { className, textContent });
}

/** Shows the traced step in the text: what fired and what did not, and the values on the way. */
export function traceLights({ workbench: { debug }, file, isFrozen = false }: ReadingContext) {
  let turn = 0;
  let scrolledTo: unknown;

  async function update(editor: EditorView) {
    const mine = ++turn;
    const traced = debug.trace.store.getState().loaded;
    const moment = debug.moment.store.getState().loaded?.result;
    const isHere =
      traced &&
      [...traced.result.fired, ...traced.result.skipped].some((at) => at.file === file.path);
    const original = traced && isHere && (await frozenText(traced.wish.run, file.path));
    if (mine !== turn) return;
    if (!original) return editor.dispatch({ effects: setLights.of(DARK) });
    const lit = light(editor.state.doc, original, file.path, traced.result, moment?.place);
    const scroll = lit.current &&
      moment !== scrolledTo && [EditorView.scrollIntoView(lit.current.from, { yMargin: 48 })];
    scrolledTo = moment;
    editor.dispatch({ effects: [setLights.of(lit), ...(scroll || [])] });
  }

  const hover = hoverTooltip(({ state }, at, side) => {
    const { shown, terms } = state.field(lights);
    const point = side < 0 ? at - 1 : at;
    let found: { pos: number; end: number; dom: HTMLElement } | undefined;
    terms.between(point, point, (pos, end, { spec }) => {
      if (end === point || (found && found.end - found.pos <= end - pos)) return;
      const term = shortened(state.sliceDoc(pos, end));
      found = { pos, end, dom: element("code", "cm-value", `${term} = ${spec.values}`) };
    });
    shown.between(point, point, (from, to, decoration) => {
      if (decoration !== SKIPPED || found) return;
      const line = state.doc.lineAt(point);
      const dom = element("button", "cm-value link", "Why did this not fire?");
      dom.onclick = () => debug.causes.whyNot(file.path, line.number, isFrozen).catch(toastFailure);
      found = { pos: Math.max(from, line.from), end: Math.min(to, line.to), dom };
    });
    if (!found) return null;
    const { dom, ...stretch } = found;
    return { ...stretch, above: true, create: () => ({ dom }) };
  });

  return [lights, hover, follow([debug.trace.store, debug.moment.store], update)];
}
