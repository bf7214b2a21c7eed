import type { components } from "../api/schema";

export type Piece = components["schemas"]["TimelinePiece"];
export type Heading = components["schemas"]["TimelineHeading"];

/** A stretch of time, which is open while its end is infinite. */
export interface Span {
  start: number;
  end: number;
}

export interface Task extends Span {
  /** The step in which it was picked. */
  step: number;
  rule: number;
  /** The rule, perhaps of a machine that it calls, which gives it its duration. */
  timedBy: number;
  amounts: number[];
}

export interface Held<Value = number | string> extends Span {
  value: Value;
}

/** Each list is in order, and its spans do not overlap. */
export interface Lane {
  work: Task[];
  waits: Task[];
  instants: Task[];
  stoppedAt: number | null;
}

/** The index of the first item that `isPast`, which all later ones are too. */
export function firstWhere<Item>(items: Item[], isPast: (item: Item) => boolean) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(items[middle] as Item)) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function spanAt<Item extends Span>(spans: Item[], time: number) {
  const span = spans[firstWhere(spans, ({ end }) => end > time)];
  return span && span.start <= time ? span : undefined;
}

function close(spans: Span[], time: number) {
  const last = spans.at(-1);
  if (last?.end !== Infinity) return;
  if (last.start === time) spans.pop();
  else last.end = time;
}

function change<Value>(spans: Held<Value>[], time: number, value: Value) {
  if (spans.at(-1)?.value === value) return;
  close(spans, time);
  const last = spans.at(-1);
  if (last?.value === value) last.end = Infinity;
  else spans.push({ start: time, end: Infinity, value });
}

/** A timed run along its clock, put together from the pieces that the server reads. */
export class History {
  /** The time after each step. */
  readonly instants: number[] = [];
  readonly lanes: Lane[];
  readonly resources: { name: string; size: number; peak: number; levels: Held<number>[] }[];
  readonly variables: { name: string; least: number; most: number; values: Held[] }[];
  /** When the last task that has begun will end. */
  horizon = 0;

  constructor(readonly heading: Heading) {
    this.lanes = heading.machines.map(() => ({
      work: [],
      waits: [],
      instants: [],
      stoppedAt: null,
    }));
    this.resources = Object.entries(heading.resources).map(([name, size]) => {
      return { name, size, peak: 0, levels: [{ start: 0, end: Infinity, value: 0 }] };
    });
    this.variables = heading.variables.map((name) => ({ name, least: 0, most: 0, values: [] }));
  }

  get now() {
    return this.instants.at(-1) ?? 0;
  }

  add({ instants, tasks, levels, values }: Piece) {
    for (const instant of instants) this.instants.push(instant);
    for (const task of tasks) this.begin(task);
    for (const [instant, amounts] of levels) {
      this.resources.forEach((resource, index) => {
        change(resource.levels, instant, amounts[index] ?? 0);
        resource.peak = Math.max(resource.peak, amounts[index] ?? 0);
      });
    }
    for (const [step, index, value] of values) {
      const variable = this.variables[index];
      if (!variable) continue;
      change(variable.values, this.instants[step] ?? 0, value);
      if (typeof value !== "number") continue;
      variable.least = Math.min(variable.least, value);
      variable.most = Math.max(variable.most, value);
    }
  }

  private begin([step, machine, rule, timedBy, start, end, amounts]: Piece["tasks"][number]) {
    const lane = this.lanes[machine];
    if (!lane) return;
    close(lane.waits, start);
    if (rule === null) {
      lane.stoppedAt = start;
      return;
    }
    const list = end === null ? lane.waits : end === start ? lane.instants : lane.work;
    list.push({ step, rule, timedBy: timedBy ?? rule, start, end: end ?? Infinity, amounts });
    this.horizon = Math.max(this.horizon, end ?? start);
  }

  /** The last step that ends no later. */
  stepAt(time: number) {
    return Math.max(0, firstWhere(this.instants, (instant) => instant > time) - 1);
  }

  /** Who holds how much of a resource from this instant on. */
  holders(resource: number, time: number) {
    return this.lanes.flatMap(({ work, waits }, index) => {
      const amount = (spanAt(work, time) ?? spanAt(waits, time))?.amounts[resource];
      return amount ? [{ machine: this.heading.machines[index] ?? "", amount }] : [];
    });
  }

  /** What the tasks that are still pending will hold, whatever else begins. */
  outlook(resource: number): Held<number>[] {
    const ends = this.lanes
      .map(({ work }) => work.at(-1)?.end ?? 0)
      .filter((end) => end > this.now);
    const times = [this.now, ...new Set(ends.sort((a, b) => a - b))];
    return times.map((start, index) => {
      return { start, end: times[index + 1] ?? start, value: this.inUse(resource, start) };
    });
  }

  inUse(resource: number, time: number) {
    const amounts = this.holders(resource, time).map(({ amount }) => amount);
    return Number(formatAmount(amounts.reduce((sum, amount) => sum + amount, 0)));
  }

  nameOf({ rule, timedBy }: Task) {
    const [own, deciding] = [rule, timedBy].map((index) => this.heading.rules[index]?.name ?? "");
    return rule === timedBy ? `${own}` : `${own} › ${deciding}`;
  }
}

/** Without the noise that sums of doubles have. */
export const formatAmount = (value: number) => String(Number(value.toPrecision(12)));
