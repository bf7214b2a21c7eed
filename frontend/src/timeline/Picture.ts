import { firstWhere, formatAmount, type Held, type History, type Span, spanAt } from "./History";
import { fitted, joining, type Pen } from "./pens";
import { roundTimes, type View } from "./view";

export const AXIS_HEIGHT = 20;
const HEIGHTS = { machine: 17, resource: 48, word: 17, number: 36 };
const MARGIN = 10;
const NEAR = 3;
const COLOUR_COUNT = 6;

export interface Row {
  kind: keyof typeof HEIGHTS;
  /** Among the history's lanes, resources or variables. */
  index: number;
  name: string;
  top: number;
  height: number;
}

export function rowsOf(history: History, chosen: string[]) {
  const rows: Row[] = [];
  const add = (kind: Row["kind"], index: number, name: string) =>
    rows.push({ kind, index, name, top: heightOf(rows), height: HEIGHTS[kind] });
  for (const [index, name] of history.heading.machines.entries()) add("machine", index, name);
  for (const [index, { name }] of history.resources.entries()) add("resource", index, name);
  for (const [index, { name, values }] of history.variables.entries()) {
    const kind = typeof values[0]?.value === "number" ? "number" : "word";
    if (chosen.includes(name)) add(kind, index, name);
  }
  return rows;
}

export const heightOf = (rows: Row[]) => (rows.at(-1)?.top ?? 0) + (rows.at(-1)?.height ?? 0);

const colourOf = (number: number) => `--cell-${number % COLOUR_COUNT}`;

const hashOf = (text: string) => [...text].reduce((sum, sign) => sum + sign.charCodeAt(0), 0);

/** What is where, for one view. Drawing a lane costs as much as its pixels, not its bars. */
export class Picture {
  readonly left: number;
  readonly right: number;

  constructor(
    private readonly history: History,
    private readonly rows: Row[],
    private readonly view: View,
    private readonly width: number,
  ) {
    this.left = Math.round(Math.min(108, width / 4));
    this.right = width - MARGIN;
  }

  xOf(time: number) {
    const { from, to } = this.view;
    const share = Math.max(0, Math.min(1, (time - from) / (to - from)));
    return Math.round(this.left + share * (this.right - this.left));
  }

  timeAt(x: number) {
    const { from, to } = this.view;
    return from + ((x - this.left) / (this.right - this.left)) * (to - from);
  }

  private get marks() {
    return roundTimes(this.view, (this.right - this.left) / 80);
  }

  drawAxis(pen: Pen, top: number, cursor: number | null) {
    pen.box(0, top, this.width, AXIS_HEIGHT, "--surface");
    pen.box(0, top + AXIS_HEIGHT - 1, this.width, 1, "--line-strong");
    for (const time of this.marks) {
      const [x, label] = [this.xOf(time), formatAmount(time)];
      pen.box(x, top + AXIS_HEIGHT - 5, 1, 5, "--line-strong");
      if (fitted(label, this.width - x) === label) pen.text(label, x + 3, top + 10, "--text-muted");
    }
    this.drawCursor(pen, top + AXIS_HEIGHT - 8, 8, cursor, 5);
  }

  drawRows(target: Pen, cursor: number | null) {
    const { pen, lift } = joining(target);
    const height = heightOf(this.rows);
    pen.box(0, 0, this.width, height, "--surface");
    for (const time of this.marks) pen.box(this.xOf(time), 0, 1, height, "--line");
    for (const row of this.rows) {
      pen.box(0, row.top + row.height - 1, this.width, 1, "--line");
      pen.text(fitted(row.name, this.left - MARGIN - 2), MARGIN, row.top + 8.5, "--text");
      if (row.kind === "machine") this.drawLane(pen, row);
      else if (row.kind === "resource") this.drawResource(pen, row);
      else this.drawVariable(pen, row);
    }
    this.drawCursor(pen, 0, height, cursor, 1);
    lift();
  }

  private drawCursor(pen: Pen, top: number, height: number, time: number | null, width: number) {
    if (time === null || time < this.view.from || time > this.view.to) return;
    pen.box(this.xOf(time) - (width - 1) / 2, top, width, height, "--accent");
  }

  /** Each span that is in view, with its pixels, but for those in a pixel that is taken already. */
  private visit<Item extends Span>(
    spans: Item[],
    draw: (span: Item, x: number, width: number) => void,
  ) {
    const { from, to } = this.view;
    let index = firstWhere(spans, ({ start, end }) => end > from || start >= from);
    for (let span = spans[index]; span && span.start <= to; span = spans[index]) {
      const x = this.xOf(span.start);
      const width = Math.max(1, this.xOf(span.end === Infinity ? this.history.now : span.end) - x);
      draw(span, x, width);
      const taken = this.timeAt(x + width);
      const isCovered = (spans[index + 1]?.end ?? Infinity) <= taken;
      index = isCovered ? firstWhere(spans, ({ end }) => end > taken) : index + 1;
    }
  }

  private drawBar(
    pen: Pen,
    { top, height }: Row,
    x: number,
    width: number,
    colour: string,
    label: () => string,
  ) {
    pen.box(x, top + 1, width > 3 ? width - 1 : width, height - 3, colour);
    const text = width > 12 ? fitted(label(), width - 6) : "";
    if (text) pen.text(text, x + 3, top + height / 2, "--text");
  }

  private drawLane(pen: Pen, row: Row) {
    const lane = this.history.lanes[row.index];
    if (!lane) return;
    const middle = row.top + Math.floor(row.height / 2);
    this.visit(lane.waits, (_, x, width) => pen.box(x, middle, width, 1, "--line-strong"));
    this.visit(lane.work, (task, x, width) => {
      const title = () => this.history.heading.rules[task.timedBy]?.name.replace(/^\S+: /, "");
      this.drawBar(pen, row, x, width, colourOf(task.timedBy), () => title() ?? "");
    });
    this.visit(lane.instants, (_, x) => pen.box(x, middle - 4, 1, 9, "--text-muted"));
    const stops = lane.stoppedAt === null ? [] : [{ start: lane.stoppedAt, end: lane.stoppedAt }];
    this.visit(stops, (_, x) => pen.box(x, middle - 2, 5, 5, "--text-muted"));
  }

  /** A pixel shows the highest of the values in it, so that no peak is lost. */
  private drawLevels(
    pen: Pen,
    row: Row,
    spans: Held[],
    [least, most]: [number, number],
    limit = Infinity,
  ) {
    const yOf = (value: number) =>
      Math.round(
        row.top + row.height - 2 - ((value - least) / (most - least || 1)) * (row.height - 8),
      );
    const zero = yOf(0);
    this.visit(spans, (span, x, width) => {
      const end = this.timeAt(x + width);
      let value = Number(span.value);
      let index = firstWhere(spans, ({ start }) => start > span.start);
      for (let next = spans[index]; next && next.end <= end; next = spans[++index]) {
        value = Math.max(value, Number(next.value));
      }
      if (Number.isNaN(value)) return;
      const [y, isOver] = [yOf(value), value > limit];
      const across = isOver ? Math.max(width, 2) : width;
      pen.box(
        x,
        Math.min(y, zero),
        across,
        Math.abs(zero - y),
        isOver ? "--danger" : "--accent-line",
      );
      pen.box(x, y, across, 1, isOver ? "--danger" : "--accent");
      const label = formatAmount(value);
      if (value && !isOver && fitted(label, width - 6) === label) {
        pen.text(label, x + 3, y - row.top < 14 ? y + 8 : y - 6, "--text");
      }
    });
    return yOf;
  }

  private drawResource(pen: Pen, row: Row) {
    const resource = this.history.resources[row.index];
    if (!resource) return;
    const { levels, size, peak } = resource;
    const range: [number, number] = [0, Math.max(size, peak)];
    this.drawLevels(pen, row, levels, range, size);
    const y = this.drawLevels(pen, row, this.history.outlook(row.index), range, size)(size);
    for (let x = this.left; x < this.right; x += 8) pen.box(x, y, 4, 1, "--danger");
    const notes = [`size ${formatAmount(size)}`, `peak ${formatAmount(peak)}`];
    for (const [line, note] of notes.entries()) {
      pen.text(fitted(note, this.left - MARGIN), MARGIN, row.top + 23 + 13 * line, "--text-muted");
    }
  }

  private drawVariable(pen: Pen, row: Row) {
    const variable = this.history.variables[row.index];
    if (!variable) return;
    if (row.kind === "number") {
      this.drawLevels(pen, row, variable.values, [variable.least, variable.most]);
      return;
    }
    this.visit(variable.values, ({ value }, x, width) => {
      this.drawBar(pen, row, x, width, colourOf(hashOf(`${value}`)), () => `${value}`);
    });
  }

  /** What lies under a point of the rows: a few words, and the step that a click goes to. */
  at(x: number, y: number) {
    const { history } = this;
    const [row, time] = [this.rows.findLast(({ top }) => top <= y), this.timeAt(x)];
    if (!row || x < this.left) return { text: row?.name };
    const lane = row.kind === "machine" ? history.lanes[row.index] : undefined;
    const near =
      lane?.instants[firstWhere(lane.instants, ({ end }) => end >= this.timeAt(x - NEAR))];
    const instant = near && near.start <= this.timeAt(x + NEAR) ? near : undefined;
    const task = lane && (spanAt(lane.work, time) ?? instant);
    const shown = task ?? (lane && spanAt(lane.waits, time));
    if (shown) {
      const [start, end] = [shown.start, shown.end].map(formatAmount);
      const when =
        shown === instant
          ? `at ${start}`
          : `from ${start}${shown.end < Infinity ? ` to ${end}` : ""}`;
      const uses = shown.amounts.flatMap((amount, index) =>
        amount ? [`, ${history.resources[index]?.name} ${formatAmount(amount)}`] : [],
      );
      const text = `${row.name}, ${history.nameOf(shown)}, ${when}${uses.join("")}`;
      return { text, step: task ? task.step : history.stepAt(time) };
    }
    const held =
      row.kind === "resource"
        ? history.resources[row.index]?.levels
        : history.variables[row.index]?.values;
    const value = lane ? undefined : spanAt<Held>(held ?? [], time)?.value;
    return {
      text: value === undefined ? undefined : `${row.name} = ${value}`,
      step: history.stepAt(time),
    };
  }
}
