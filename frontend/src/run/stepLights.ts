import { RangeSet, StateEffect, StateField, type Text } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  GutterMarker,
  gutterLineClass,
} from "@codemirror/view";
import type { Place, StepView } from "../api/types";
import { follow, type ReadingContext } from "../editor/follow";
import { placesIn } from "../editor/positions";
import { frozenText } from "./frozenText";
import { isPlaying } from "./Runner";

interface Light {
  place: Place;
  className: "cm-wrote" | "cm-failed" | "cm-asks";
}

export class LitGutter extends GutterMarker {
  constructor(override readonly elementClass: string) {
    super();
  }
}

const setLights = StateEffect.define<DecorationSet>();

const lights = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (lit, { effects, changes }) =>
    effects.findLast((effect) => effect.is(setLights))?.value ?? lit.map(changes),
  provide: (field) => [
    EditorView.decorations.from(field),
    gutterLineClass.from(field, (lit) => {
      const markers = [];
      for (const each = lit.iter(); each.value; each.next()) {
        markers.push(new LitGutter(each.value.spec.class).range(each.from));
      }
      return RangeSet.of(markers);
    }),
  ],
});

function decorate(doc: Text, original: string, lit: Light[]) {
  const find = placesIn(doc, original);
  const lines = new Map<number, Decoration>();
  for (const { place, className } of lit) {
    const { from, isIntact } = find(place);
    if (!isIntact) continue;
    lines.set(doc.lineAt(from).from, Decoration.line({ class: className }));
  }
  return Decoration.set(
    [...lines].map(([start, line]) => line.range(start)),
    true,
  );
}

/** Scrolls to the first of the lines, unless one of them is in sight. */
function bringIntoSight(editor: EditorView, lines: DecorationSet) {
  const { scrollTop, clientHeight } = editor.scrollDOM;
  for (const each = lines.iter(); each.value; each.next()) {
    const { top, bottom } = editor.lineBlockAt(each.from);
    if (top >= scrollTop && bottom + editor.documentPadding.top <= scrollTop + clientHeight) return;
  }
  if (lines.size === 0) return;
  editor.dispatch({ effects: EditorView.scrollIntoView(lines.iter().from, { y: "center" }) });
}

/** Lights the lines that wrote in the selected step, and those where the run stopped. */
export function stepLights({
  workbench: { runner, steps, selection, editors },
  file,
}: ReadingContext) {
  let turn = 0;
  let shown: string | undefined;

  function lightsOf(view: StepView): Light[] {
    const { run } = runner.store.getState();
    const last = run?.step === view.step ? run : undefined;
    const failures = last?.ending?.failed ? last.ending.finding.remarks : [];
    const isPastIt = (selection.current.inside?.step ?? 0) > view.step;
    return [
      ...(isPastIt ? [] : view.written_at).map((place) => ({ place, className: "cm-wrote" })),
      ...failures.map(({ place }) => ({ place, className: "cm-failed" })),
      { place: last?.question?.place, className: "cm-asks" },
    ].filter((light): light is Light => light.place?.file === file.path);
  }

  async function update(editor: EditorView) {
    const mine = ++turn;
    const { loaded } = steps.view.store.getState();
    const lit = loaded ? lightsOf(loaded.result) : [];
    const original = loaded && lit.length > 0 && (await frozenText(loaded.wish.run, file.path));
    if (mine !== turn) return;
    const decorations = original ? decorate(editor.state.doc, original, lit) : Decoration.none;
    editor.dispatch({ effects: setLights.of(decorations) });

    const stops = decorations.update({ filter: (_, __, { spec }) => spec.class !== "cm-wrote" });
    const moment = JSON.stringify([loaded?.wish.run, loaded?.wish.step, lit.length]);
    const isPlayingOn = isPlaying(runner.store.getState()) && stops.size === 0;
    const isAtRule = typeof selection.current.inside?.event === "number";
    // An editor that has just opened may be on its way to some other place, unless a link led here.
    const isFree = shown !== undefined || !editors.store.getState().visit;
    if (isFree && shown !== moment && !isPlayingOn && !isAtRule) {
      bringIntoSight(editor, stops.size > 0 ? stops : decorations);
    }
    shown = moment;
  }

  return [lights, follow([steps.view.store, runner.store, selection.store], update)];
}
