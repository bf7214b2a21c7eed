import { RangeSet, StateEffect, StateField } from "@codemirror/state";
import { type BlockInfo, EditorView, GutterMarker, gutter } from "@codemirror/view";
import { follow, type ReadingContext } from "../../editor/follow";
import { editBreakpoint } from "./BreakpointDialog";
import { type Breakpoint, newBreakpoint } from "./Breakpoints";
import { markClass, provisos } from "./breakpointText";

class Dot extends GutterMarker {
  constructor(readonly breakpoint: Breakpoint) {
    super();
  }

  override eq(other: Dot) {
    return other.breakpoint === this.breakpoint;
  }

  override toDOM() {
    const dot = document.createElement("span");
    dot.className = markClass(this.breakpoint);
    dot.title = `Breakpoint ${provisos(this.breakpoint)}`.trim();
    return dot;
  }
}

const setDots = StateEffect.define<RangeSet<Dot>>();

const dots = StateField.define<RangeSet<Dot>>({
  create: () => RangeSet.empty,
  update: (old, { effects, changes }) =>
    effects.findLast((effect) => effect.is(setDots))?.value ?? old.map(changes),
});

/** A click sets or removes a breakpoint, and a right click edits it. They move along with edits. */
export function breakpointGutter({ workbench: { breakpoints }, file: { path } }: ReadingContext) {
  const isHere = ({ kind, target }: Breakpoint) => kind === "line" && target === path;
  const lineOf = (view: EditorView, block: BlockInfo) => view.state.doc.lineAt(block.from).number;

  function draw(view: EditorView) {
    const { doc } = view.state;
    const shown = breakpoints.all.filter((each) => isHere(each) && each.line <= doc.lines);
    const ranges = shown.map((each) => new Dot(each).range(doc.line(each.line).from));
    view.dispatch({ effects: setDots.of(RangeSet.of(ranges, true)) });
  }

  const followEdits = EditorView.updateListener.of(({ docChanged, changes, startState, view }) => {
    if (!docChanged || !breakpoints.all.some(isHere)) return;
    const moved = (line: number) => {
      const { from, text } = startState.doc.line(Math.min(line, startState.doc.lines));
      const firstWord = from + Math.max(0, text.search(/\S/));
      return view.state.doc.lineAt(changes.mapPos(firstWord, 1)).number;
    };
    breakpoints.replaceAll(
      breakpoints.all.map((each) => (isHere(each) ? { ...each, line: moved(each.line) } : each)),
    );
    draw(view);
  });

  return [
    dots,
    followEdits,
    follow([breakpoints.store], draw),
    gutter({
      class: "cm-breakpoints",
      renderEmptyElements: true,
      markers: (view) => view.state.field(dots),
      domEventHandlers: {
        click(view, block) {
          breakpoints.toggleLine(path, lineOf(view, block));
          return true;
        },
        contextmenu(view, block) {
          const line = lineOf(view, block);
          editBreakpoint(breakpoints.at(path, line) ?? newBreakpoint("line", path, line));
          return true;
        },
      },
    }),
  ];
}
