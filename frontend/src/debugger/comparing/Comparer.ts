import { createStore } from "zustand";
import type { Run } from "../../api/types";
import { showPanel } from "../../workbench/layout";
import type { Workbench } from "../../workbench/Workbench";
import { inquire } from "../inquiries";

export interface Baseline {
  run: Run;
  /** With none, the other run is seen at the selected step. */
  step: number | null;
}

/** What the selected step is compared with. */
export class Comparer {
  readonly store = createStore<{ baseline: Baseline | null; verdict: string | null }>(() => ({
    baseline: null,
    verdict: null,
  }));

  constructor(private readonly workbench: Workbench) {
    workbench.selection.store.subscribe((now, before) => {
      if (now.run !== before.run) this.store.setState({ verdict: null });
    });
  }

  pinStep() {
    const { run } = this.workbench.runner.store.getState();
    if (run) this.open({ run, step: Math.min(this.workbench.selection.current.step, run.step) });
  }

  /** Goes to the first step at which the selected run differs from the other. */
  async withRun(other: Run) {
    const { selection, debug } = this.workbench;
    const { run } = selection.current;
    const baseline = { run: other, step: null };
    this.open(baseline);
    for (let step = 0; run; ) {
      const found = await inquire(run, { type: "divergence", step, other_run: other.id });
      if (this.store.getState().baseline !== baseline || selection.current.run !== run) return;
      this.store.setState({ verdict: found.message });
      if (found.is_finished) return debug.visit(found.step, null);
      step = found.step;
    }
  }

  close() {
    this.store.setState({ baseline: null });
  }

  private open(baseline: Baseline) {
    this.store.setState({ baseline, verdict: null });
    showPanel("Compare", "dock");
  }
}
