import { createStore, type StoreApi } from "zustand";
import { persist } from "zustand/middleware";

export type BreakpointKind =
  "line" | "rule" | "read" | "change" | "condition" | "request" | "accept";

export interface Breakpoint {
  kind: BreakpointKind;
  /** A file's path, a rule, a location, a term or an entry, as the kind has it. */
  target: string;
  /** In the file's present text. 0 for the other kinds. */
  line: number;
  condition: string;
  hit_count: number;
  isEnabled: boolean;
}

export function newBreakpoint(kind: BreakpointKind, target = "", line = 0): Breakpoint {
  return { kind, target, line, condition: "", hit_count: 1, isEnabled: true };
}

const isSame = (one: Breakpoint, other: Breakpoint) =>
  one.kind === other.kind && one.target === other.target && one.line === other.line;

/** A person's breakpoints in one project. This browser remembers them. */
export class Breakpoints {
  readonly store: StoreApi<{ all: Breakpoint[] }>;

  constructor(projectId: string) {
    this.store = createStore(
      persist<{ all: Breakpoint[] }>(() => ({ all: [] }), {
        name: `lipari.breakpoints.${projectId}`,
        version: 1,
      }),
    );
  }

  get all() {
    return this.store.getState().all;
  }

  at(path: string, line: number) {
    return this.all.find((each) => isSame(each, newBreakpoint("line", path, line)));
  }

  toggleLine(path: string, line: number) {
    const existing = this.at(path, line);
    if (existing) this.remove(existing);
    else this.put(newBreakpoint("line", path, line));
  }

  /** Adds it, or puts it in the place of `old`. */
  put(breakpoint: Breakpoint, old = breakpoint) {
    const changed = this.all.map((each) => (isSame(each, old) ? breakpoint : each));
    this.replaceAll([
      ...changed.filter((each) => !isSame(each, breakpoint) || each === breakpoint),
      breakpoint,
    ]);
  }

  remove(breakpoint: Breakpoint) {
    this.replaceAll(this.all.filter((each) => !isSame(each, breakpoint)));
  }

  /** Of several at one place, the first stays. */
  replaceAll(wanted: Breakpoint[]) {
    const all = wanted.filter((one, at) => wanted.findIndex((each) => isSame(each, one)) === at);
    if (JSON.stringify(all) !== JSON.stringify(this.all)) this.store.setState({ all });
  }
}
