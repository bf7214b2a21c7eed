import { diff } from "@codemirror/merge";
import { ChangeSet, Text } from "@codemirror/state";

/** The server counts lines and code points from 1. The editor counts UTF-16 units from 0. */
export interface Stretch {
  line: number;
  column: number;
  end_line: number;
  end_column: number;
}

export function offsetAt(doc: Text, line: number, column: number) {
  if (line > doc.lines) return doc.length;
  const { from, text } = doc.line(Math.max(1, line));
  let units = 0;
  for (let points = 1; points < column && units < text.length; points++) {
    units += (text.codePointAt(units) ?? 0) > 0xffff ? 2 : 1;
  }
  return from + units;
}

export function rangeOf(doc: Text, stretch: Stretch) {
  const from = offsetAt(doc, stretch.line, stretch.column);
  return { from, to: Math.max(from, offsetAt(doc, stretch.end_line, stretch.end_column)) };
}

const finders = new WeakMap<Text, { original: string; find: ReturnType<typeof finder> }>();

/** Finds places of an `original` text in what has become of it. */
export function placesIn(doc: Text, original: string) {
  const known = finders.get(doc);
  const find = known?.original === original ? known.find : finder(doc, original);
  finders.set(doc, { original, find });
  return find;
}

function finder(doc: Text, original: string) {
  const before = Text.of(original.split("\n"));
  const edits = diff(original, doc.toString(), { scanLimit: 500, timeout: 50 });
  const changes = ChangeSet.of(
    edits.map(({ fromA, toA, fromB, toB }) => ({
      from: fromA,
      to: toA,
      insert: doc.slice(fromB, toB),
    })),
    before.length,
  );
  return (stretch: Stretch) => {
    const old = rangeOf(before, stretch);
    const from = changes.mapPos(old.from, 1);
    const to = Math.max(from, changes.mapPos(old.to, -1));
    return {
      from,
      to,
      isIntact: doc.sliceString(from, to) === before.sliceString(old.from, old.to),
    };
  };
}

type Offsets = ReturnType<typeof rangeOf>;

/** What is left of a range without those of the `holes` that begin after it and end within it. */
export function without(range: Offsets, holes: Offsets[]) {
  const inside = holes.filter(({ from, to }) => from > range.from && to <= range.to);
  const left: Offsets[] = [];
  let from = range.from;
  for (const hole of inside.sort((one, other) => one.from - other.from)) {
    left.push({ from, to: hole.from });
    from = Math.max(from, hole.to);
  }
  return [...left, { from, to: range.to }].filter((each) => each.to > each.from);
}
