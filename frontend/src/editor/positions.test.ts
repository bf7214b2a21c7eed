import { Text } from "@codemirror/state";
import { expect, test } from "vitest";
import { offsetAt, placesIn, rangeOf, without } from "./positions";

const text = (source: string) => Text.of(source.split("\n"));

test("columns count code points, offsets UTF-16 units", () => {
  const doc = text('a\n"😀∈" + x');
  const { from, to } = rangeOf(doc, { line: 2, column: 8, end_line: 2, end_column: 9 });
  expect(doc.sliceString(from, to)).toBe("x");
});

test("a place past the end stays inside the text", () => {
  expect(offsetAt(text("ab\nc"), 1, 99)).toBe(2);
  expect(offsetAt(text("ab\nc"), 99, 1)).toBe(4);
});

test("a place follows its text through edits, and knows when that text has changed", () => {
  const doc = text("// 😀\nx := 1\n\ny := 7");
  const find = placesIn(doc, "x := 1\ny := 2");
  expect(find({ line: 1, column: 1, end_line: 1, end_column: 7 })).toEqual({
    from: 6,
    to: 12,
    isIntact: true,
  });
  const edited = find({ line: 2, column: 1, end_line: 2, end_column: 7 });
  expect([doc.lineAt(edited.from).number, edited.isIntact]).toEqual([4, false]);
});

test("a range is cut around the holes inside it, even if they nest", () => {
  const holes = [
    { from: 16, to: 20 },
    { from: 12, to: 15 },
    { from: 13, to: 14 },
    { from: 0, to: 30 },
  ];
  expect(without({ from: 10, to: 20 }, holes)).toEqual([
    { from: 10, to: 12 },
    { from: 15, to: 16 },
  ]);
});
