import { expect, test } from "vitest";
import type { LocationRow } from "../api/types";
import { colouring } from "./colours";
import { difference } from "./difference";
import { functionOf, splitLocation, tabulate } from "./functions";

const row = (short_name: string, value: string, instance: string | null = null): LocationRow => ({
  location: short_name,
  short_name,
  value,
  instance,
  ambient: null,
  previous: null,
  is_input: false,
});

test.each([
  ["{1, 2, 30, 4}", "{1, 2, 3, 4}", "30"],
  ['["a b", "c"]', '["a x", "c"]', '"a b"'],
  ["[1, 1, 1]", "[1, 1]", ", 1"],
  ["[1]", "[1, 2]", ""],
  ["12", "13", "12"],
])("in %s, against %s, the change is %j", (text, other, changed) => {
  const parts = difference(text, other);
  expect([parts[1], parts.join("")]).toEqual([changed, text]);
});

test("arguments split only at the outermost commas", () => {
  expect(splitLocation('f("a,\\")",[1,2],{1->2},<<7,7>>)').args).toEqual([
    '"a,\\")"',
    "[1,2]",
    "{1->2}",
    "<<7,7>>",
  ]);
});

test("a table holds one function of one instance, in numeric order and with its gaps", () => {
  const first = row("f(10,-1)", "a");
  const others = [
    row("f(8,-2)", "b"),
    row("gf(1,1)", "c"),
    row("f(1,1)", "d", "M#1"),
    row("f(1)", "e"),
  ];
  const table = tabulate(functionOf(first), [first, ...others]);
  expect([table.rows, table.columns, table.values]).toEqual([
    ["8", "9", "10"],
    ["-2", "-1"],
    ["a", "b"],
  ]);
  expect(table.at("10", "-1")).toBe(first);
});

test("a value keeps its colour when others come and go", () => {
  const seen: string[] = [];
  const before = colouring(["Red"], seen)("Red");
  const later = colouring(["Green", "Red"], seen);
  expect(later("Red")).toBe(before);
  expect(later("Green")).not.toBe(before);
});
