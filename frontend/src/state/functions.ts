import type { LocationRow } from "../api/types";

export interface FunctionId {
  name: string;
  arity: number;
  instance: string | null;
  ambient: string | null;
}

const PART = /"(?:\\.|[^"\\])*"|<<|>>|->|./gsu;

/** The name and the arguments of a location such as `cell(2,"a,b")`. */
export function splitLocation(shortName: string) {
  const open = shortName.indexOf("(");
  if (open < 0) return { name: shortName, args: [] };
  const args = [""];
  let depth = 0;
  for (const part of shortName.slice(open + 1, -1).match(PART) ?? []) {
    if (["(", "[", "{", "<<"].includes(part)) depth++;
    if ([")", "]", "}", ">>"].includes(part)) depth--;
    if (part === "," && depth === 0) args.push("");
    else args[args.length - 1] += part;
  }
  return { name: shortName.slice(0, open), args: args.map((arg) => arg.trim()) };
}

export function functionOf({ short_name, instance, ambient }: LocationRow): FunctionId {
  const { name, args } = splitLocation(short_name);
  return { name, arity: args.length, instance, ambient };
}

export const isSameFunction = (one: FunctionId, other: FunctionId) =>
  JSON.stringify(one) === JSON.stringify(other);

const byWords = new Intl.Collator("en", { numeric: true }).compare;

const naturalOrder = (one: string, other: string) =>
  Number(one) - Number(other) || byWords(one, other);

const MOST_GAPS_FILLED = 64;

/** Sorted. Small gaps between whole numbers are filled, so that a board keeps its shape. */
function axis(labels: string[]) {
  const sorted = [...new Set(labels)].sort(naturalOrder);
  const first = Number(sorted[0]);
  const length = Number(sorted.at(-1)) - first + 1;
  const areWhole = sorted.every((label) => /^-?\d{1,9}$/.test(label));
  if (!areWhole || !(length - sorted.length <= MOST_GAPS_FILLED)) return sorted;
  return Array.from({ length }, (_, index) => String(first + index));
}

/** The first of two arguments gives the row. The last argument gives the column. */
export function tabulate(id: FunctionId, locations: LocationRow[]) {
  const cells = locations
    .filter((location) => isSameFunction(functionOf(location), id))
    .map((location) => {
      const { args } = splitLocation(location.short_name);
      return { row: args.at(-2) ?? id.name, column: args.at(-1) ?? "", location };
    });
  const byPlace = new Map(cells.map((cell) => [`${cell.row}\n${cell.column}`, cell.location]));
  return {
    rows: axis(cells.map(({ row }) => row)),
    columns: axis(cells.map(({ column }) => column)),
    values: [...new Set(cells.map(({ location }) => location.value))].sort(naturalOrder),
    at: (row: string, column: string) => byPlace.get(`${row}\n${column}`),
  };
}

export type Tabulated = ReturnType<typeof tabulate>;
