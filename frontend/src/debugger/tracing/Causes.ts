import { createStore } from "zustand";
import type { Run } from "../../api/types";
import { showPanel } from "../../workbench/layout";
import type { Workbench } from "../../workbench/Workbench";
import { frozenLine } from "../frozenLine";
import { type Cause, type Explanation, inquire, momentAt, type Read } from "../inquiries";

export type Answer =
  { cause: Cause } | { explanation: Explanation; step: number; line: number; reads: Read[] };

/** A chain of answers to "Why?", each about something that the one before it read. */
export class Causes {
  readonly store = createStore<{ chain: Answer[] }>(() => ({ chain: [] }));

  constructor(private readonly workbench: Workbench) {
    workbench.selection.store.subscribe((now, before) => now.run !== before.run && this.close());
  }

  private get run() {
    return this.workbench.runner.store.getState().run as Run;
  }

  /** `keeping` is how many links of the present chain lead to this question. */
  async why(location: string, step: number, keeping = 0) {
    const { id } = this.run;
    const cause = await inquire(id, { type: "why", step, location });
    if (this.add(id, { cause }, keeping)) await this.goTo(cause);
  }

  /** Why a rule of `step` read what it did. */
  async follow(read: Read, step: number, keeping = 0) {
    const { location, value, written_in_event: event } = read;
    const { id, step: last } = this.run;
    if (event === null) {
      return this.why(location, Math.min(read.is_input ? step : step - 1, last), keeping);
    }
    const { agent, place, reads } = await momentAt(id, step, event);
    const cause: Cause = { location, value, origin: "rule", step, agent, place, event, reads };
    if (this.add(id, { cause }, keeping)) await this.goTo(cause);
  }

  /** About the step that the editor shows. `isFrozen` if the line is one of the run's own text. */
  async whyNot(file: string, line: number, isFrozen: boolean) {
    const { run, workbench } = this;
    const { inside, step: selected } = workbench.selection.current;
    const step = inside?.step ?? Math.min(selected, run.step);
    const asked = isFrozen ? line : await frozenLine(workbench, run, file, line);
    const explanation = await inquire(run.id, { type: "why-not", step, file, line: asked });
    const { event = null } = explanation;
    const reads = event === null ? [] : (await momentAt(run.id, step, event)).reads;
    this.add(run.id, { explanation, step, line, reads }, 0);
  }

  async goTo({ step, event = null, place }: Cause) {
    this.workbench.debug.visit(step, event);
    if (place && event === null) await this.workbench.editors.reveal(place, this.run.id);
  }

  close() {
    this.store.setState({ chain: [] });
  }

  private add(run: string, answer: Answer, keeping: number) {
    if (run !== this.workbench.selection.current.run) return false;
    this.store.setState(({ chain }) => ({ chain: [...chain.slice(0, keeping), answer] }));
    showPanel("Why", "dock");
    return true;
  }
}
