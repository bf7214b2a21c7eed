import { expect, test } from "vitest";
import { type CoveragePoint, linePaints, merged } from "./coverage";

function point(kind: "rule" | "branch", lines: number[], is_covered: boolean, is_written = true) {
  const [line = 1, end_line = line] = lines;
  const place = { file: "m.asm", line, column: 1, end_line, end_column: 9, rule: "r_a" };
  return { kind, label: "then", place, is_covered, is_written } satisfies CoveragePoint;
}

test("a branch that any scenario takes is covered", () => {
  const points = [false, true, false].map((is) => point("branch", [2], is));
  expect(merged(points).map(({ is_covered }) => is_covered)).toEqual([true]);
});

test("gaps are painted over the rule that has them", () => {
  const points = [
    point("rule", [1, 5], true),
    point("branch", [3, 4], false),
    point("branch", [2], false, false),
    point("branch", [3], false, false),
  ];
  const paints = [...linePaints(points, "m.asm").values()].map(({ paint }) => paint);
  expect(paints).toEqual(["covered", "partly", "uncovered", "uncovered", "covered"]);
  expect(linePaints(points, "other.asm").size).toBe(0);
});
