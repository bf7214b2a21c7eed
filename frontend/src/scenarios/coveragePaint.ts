import { RangeSet, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, EditorView, GutterMarker, gutter } from "@codemirror/view";
import { type EditorContext, follow } from "../editor/follow";
import { type CoveragePoint, describeGap, linePaints, type Paint } from "./coverage";
import { painted } from "./Scenarios";

class Bar extends GutterMarker {
  constructor(
    readonly paint: Paint,
    readonly words: string,
  ) {
    super();
  }

  override eq(other: Bar) {
    return other.paint === this.paint && other.words === this.words;
  }

  override toDOM() {
    const bar = document.createElement("div");
    bar.className = `coverage-bar ${this.paint}`;
    bar.title = this.words;
    return bar;
  }
}

const MISSED = Decoration.line({ class: "cm-uncovered" });
const setBars = StateEffect.define<RangeSet<Bar>>();

const bars = StateField.define<RangeSet<Bar>>({
  create: () => RangeSet.empty,
  update: (old, { effects, changes }) =>
    effects.findLast((effect) => effect.is(setBars))?.value ?? old.map(changes),
  provide: (field) =>
    EditorView.decorations.from(field, (all) => {
      const lines = [];
      for (const each = all.iter(); each.value; each.next()) {
        if (each.value.paint === "uncovered") lines.push(MISSED.range(each.from));
      }
      return Decoration.set(lines);
    }),
});

function barsFor(doc: Text, points: CoveragePoint[], file: string) {
  const ranges = [...linePaints(points, file)].flatMap(([line, { paint, gap }]) => {
    const words = gap ? describeGap(gap).replaceAll("`", "") : "Covered by a scenario";
    return line <= doc.lines ? new Bar(paint, words).range(doc.line(line).from) : [];
  });
  return RangeSet.of(ranges, true);
}

/** A bar beside each line of a rule tells whether the scenarios last played came to it. */
export function coveragePaint({ workbench: { scenarios, connection }, file }: EditorContext) {
  let shown: { points: CoveragePoint[]; lines: number } | undefined;
  function update(editor: EditorView) {
    const points = painted(scenarios.store.getState());
    // The text may arrive after the editor has opened.
    const { lines } = editor.state.doc;
    if (points === shown?.points && lines === shown.lines) return;
    shown = { points, lines };
    editor.dispatch({ effects: setBars.of(barsFor(editor.state.doc, points, file.path)) });
  }
  return [
    bars,
    gutter({ class: "cm-coverage", markers: (view) => view.state.field(bars) }),
    follow([scenarios.store, connection.store], update),
  ];
}
