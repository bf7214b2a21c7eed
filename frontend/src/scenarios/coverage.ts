import type { components } from "../api/schema";
import type { Place } from "../api/types";
import type { Diagram } from "../diagrams/types";

export type CoveragePoint = components["schemas"]["CoveragePoint"];
export type Paint = "covered" | "partly" | "uncovered";

/** What any of several scenarios has covered. */
export function merged(points: CoveragePoint[]) {
  const found = new Map<string, CoveragePoint>();
  for (const point of points) {
    const key = JSON.stringify([point.kind, point.label, point.place]);
    if (point.is_covered || !found.has(key)) found.set(key, point);
  }
  return [...found.values()];
}

export function share(points: CoveragePoint[], kind: CoveragePoint["kind"]) {
  const all = points.filter((point) => point.kind === kind);
  return { covered: all.filter((point) => point.is_covered).length, total: all.length };
}

export function describeGap({ kind, label, is_written }: CoveragePoint) {
  if (kind === "rule") return `\`${label}\` is never run`;
  return is_written ? `This \`${label}\` is never taken` : "This condition is never false";
}

/** The paint of each line of a file that belongs to a rule, with the gap that is the reason. */
export function linePaints(points: CoveragePoint[], file: string) {
  const lines = new Map<number, { paint: Paint; gap?: CoveragePoint }>();
  const own = points.filter(({ place }) => place.file === file);
  const paint = (wanted: CoveragePoint[], as: Paint) => {
    for (const point of wanted) {
      const gap = point.is_covered ? undefined : point;
      const { line, end_line } = point.place;
      for (let each = line; each <= end_line; each++) lines.set(each, { paint: as, gap });
    }
  };
  const missed = own.filter((point) => !point.is_covered);
  paint(
    own.filter((point) => point.is_covered && point.kind === "rule"),
    "covered",
  );
  paint(
    missed.filter((point) => !point.is_written),
    "partly",
  );
  // The outermost comes last, since it is the reason for all inside it.
  paint(missed.filter((point) => point.is_written).reverse(), "uncovered");
  return lines;
}

const isBefore = (line: number, column: number, otherLine: number, otherColumn: number) =>
  line < otherLine || (line === otherLine && column <= otherColumn);

const lies = (inner: Place, outer: Place) =>
  inner.file === outer.file &&
  isBefore(outer.line, outer.column, inner.line, inner.column) &&
  isBefore(inner.end_line, inner.end_column, outer.end_line, outer.end_column);

/** The ids of the rules, guards and edges of a diagram that were covered, and of those that were not. */
export function diagramPaints({ nodes, edges }: Diagram, points: CoveragePoint[]) {
  const rules = points.filter((point) => point.kind === "rule");
  const missed = points.filter((point) => point.is_written && !point.is_covered);
  const parts = [
    ...nodes.flatMap(({ id, kind, places = [] }) =>
      kind === "rule" || kind === "guard" ? { id, places } : [],
    ),
    ...edges.flatMap(({ id, place }) => (place ? { id, places: [place] } : [])),
  ].filter(({ places }) => places.some((place) => rules.some((rule) => lies(place, rule.place))));
  const isMissed = ({ places }: (typeof parts)[number]) =>
    places.every((place) => missed.some((point) => lies(place, point.place)));
  return {
    covered: parts.filter((part) => !isMissed(part)).map(({ id }) => id),
    uncovered: parts.filter(isMissed).map(({ id }) => id),
  };
}
