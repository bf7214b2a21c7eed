import type { History, Span } from "./History";
import { AXIS_HEIGHT, heightOf, Picture, type Row } from "./Picture";
import { paletteOf, svgPen } from "./pens";
import type { View } from "./view";

const SVG_WIDTH = 1400;

/** What is in view, black on white. */
export function asSvg(history: History, rows: Row[], view: View, title: string) {
  const { pen, finish } = svgPen(paletteOf(document.body, "light"));
  const [picture, height] = [new Picture(history, rows, view, SVG_WIDTH), heightOf(rows)];
  picture.drawRows(pen, null);
  picture.drawAxis(pen, height, null);
  return finish(title, SVG_WIDTH, height + AXIS_HEIGHT);
}

/** A spreadsheet must not take a model's text for a formula. */
function cell(value: number | string) {
  if (typeof value === "number") return Number.isFinite(value) ? String(value) : "";
  const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** The whole run: a line for each task, each level of a resource, and each value of a chosen variable. */
export function asCsv(history: History, rows: Row[]) {
  const names = history.resources.map(({ name }) => name);
  const lines = [["kind", "name", "start", "end", "value", ...names]];
  const add = (
    kind: string,
    name: string,
    { start, end }: Span,
    value: number | string,
    amounts: number[] = [],
  ) =>
    lines.push([kind, name, start, end, value, ...names.map((_, i) => amounts[i] ?? "")].map(cell));
  for (const { kind, index, name } of rows) {
    if (kind === "machine") {
      const { work = [], waits = [], instants = [] } = history.lanes[index] ?? {};
      for (const task of [...work, ...waits, ...instants].sort((a, b) => a.step - b.step)) {
        add("rule", name, task, history.nameOf(task), task.amounts);
      }
    } else if (kind === "resource") {
      for (const each of history.resources[index]?.levels ?? []) add(kind, name, each, each.value);
    } else {
      for (const each of history.variables[index]?.values ?? [])
        add("variable", name, each, each.value);
    }
  }
  return lines.map((line) => `${line.join(",")}\r\n`).join("");
}
