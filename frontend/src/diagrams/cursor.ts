import { EditorView } from "@codemirror/view";
import type { Place } from "../api/types";
import type { EditorContext } from "../editor/follow";
import type { Diagram } from "./types";

interface Position {
  file: string;
  line: number;
  column: number;
}

/** Tells the diagram where the cursor is. */
export function diagramCursor({ workbench: { diagrams }, file }: EditorContext) {
  return EditorView.updateListener.of(({ state, selectionSet, docChanged }) => {
    if (!selectionSet && !docChanged) return;
    const { head } = state.selection.main;
    const line = state.doc.lineAt(head);
    const column = [...line.text.slice(0, head - line.from)].length + 1;
    diagrams.store.setState({ cursor: { file: file.path, line: line.number, column } });
  });
}

function holds(place: Place, { file, line, column }: Position) {
  const isAfterStart = line > place.line || (line === place.line && column >= place.column);
  const isBeforeEnd =
    line < place.end_line || (line === place.end_line && column <= place.end_column);
  return place.file === file && isAfterStart && isBeforeEnd;
}

const extent = (place: Place) =>
  (place.end_line - place.line) * 10_000 + place.end_column - place.column;

/** The nodes and transitions with the smallest text around the position. */
export function partsAt(diagram: Diagram, position: Position) {
  const parts = [
    ...diagram.nodes.flatMap(({ id, places = [] }) => places.map((place) => ({ id, place }))),
    ...diagram.edges.flatMap(({ id, place, kind, transition }) =>
      place && kind !== "again" && (transition || diagram.kind === "modules")
        ? [{ id, place }]
        : [],
    ),
  ].filter(({ place }) => holds(place, position));
  const least = Math.min(...parts.map(({ place }) => extent(place)));
  return parts.filter(({ place }) => extent(place) === least).map(({ id }) => id);
}
