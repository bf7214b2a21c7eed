import { createStore } from "zustand";
import type { Run } from "../../api/types";
import { isPlaying, type Lookout } from "../../run/Runner";
import { toastFailure } from "../../ui/toast";
import { showPanel } from "../../workbench/layout";
import type { Workbench } from "../../workbench/Workbench";
import { frozenLine } from "../frozenLine";
import { type Hit, inquire } from "../inquiries";

interface SeekerState {
  /** The breakpoint at which the selection stands. */
  hit: Hit | null;
  /** How far a long search through stored steps has got. */
  searched: number | null;
}

/** Runs to breakpoints: through the stored steps either way, and then on with the live run. */
export class Seeker {
  readonly store = createStore<SeekerState>(() => ({ hit: null, searched: null }));
  private searches = 0;

  constructor(private readonly workbench: Workbench) {
    const { runner, selection, breakpoints } = workbench;
    runner.lookAhead = () => this.search({ backwards: false });
    runner.store.subscribe(({ run, intent }, before) => {
      if (!run?.hit || run.id !== before.run?.id || intent !== "play") return;
      const hasJustEnded = run.ending !== null && before.run.ending === null;
      if (run.step !== before.run.step || hasJustEnded) this.stopAt(run.hit);
    });
    selection.store.subscribe((now, before) => {
      const parts = ["run", "step", "inside"] as const;
      if (parts.some((part) => now[part] !== before[part])) this.store.setState({ hit: null });
    });
    breakpoints.store.subscribe(() => {
      const state = runner.store.getState();
      // Someone else may be the one who plays it.
      const isMine = state.intent === "play" || state.intent === "replay";
      if (isMine && isPlaying(state)) runner.play().catch(toastFailure);
    });
  }

  async runBackwards() {
    const { runner, selection } = this.workbench;
    runner.pause();
    if (await this.search({ backwards: true })) selection.set({ step: 0, inside: null });
  }

  /** Gives what to go on with, or null if it has stopped at a hit or was broken off. */
  private async search({ backwards }: { backwards: boolean }): Promise<Lookout | null> {
    const { runner, selection, breakpoints } = this.workbench;
    const { run } = runner.store.getState();
    const mine = ++this.searches;
    if (!run || !breakpoints.all.some(({ isEnabled }) => isEnabled)) return {};
    const lookout = { breakpoints: await this.breakpointsFor(run), counts: [] as number[] };
    const { inside } = selection.current;
    const isInLastAttempt = inside && inside.event !== null && inside.step > run.step;
    let step = isInLastAttempt ? inside.step : Math.min(selection.current.step, run.step);
    // Looking back from the end of a step, all its rules are still to come.
    let event = inside?.step === step ? inside.event : backwards ? Number.MAX_SAFE_INTEGER : null;
    if (backwards && step === 0) return lookout;
    if (!backwards && run.status === "running") return lookout;

    const isWanted = () => mine === this.searches && runner.store.getState().intent === "replay";
    runner.store.setState({ intent: "replay" });
    try {
      for (;;) {
        const found = await inquire(run.id, { type: "search", step, event, backwards, ...lookout });
        if (!isWanted()) return null;
        lookout.counts = found.counts;
        if (found.hit) this.stopAt(found.hit);
        if (found.is_finished) return found.hit ? null : lookout;
        [step, event] = [found.step, null];
        this.store.setState({ searched: step });
      }
    } finally {
      if (isWanted()) runner.store.setState({ intent: null });
      this.store.setState({ searched: null });
    }
  }

  private breakpointsFor(run: Run) {
    const enabled = this.workbench.breakpoints.all.filter(({ isEnabled }) => isEnabled);
    return Promise.all(
      enabled.map(async ({ isEnabled: _, ...each }) => ({
        ...each,
        line: each.line && (await frozenLine(this.workbench, run, each.target, each.line)),
      })),
    );
  }

  private stopAt(hit: Hit) {
    const { step, event } = hit;
    const { selection, runner } = this.workbench;
    const last = runner.store.getState().run?.step ?? step;
    const isInside = event !== null || step > last;
    selection.set({ step: Math.min(step, last), inside: isInside ? { step, event } : null });
    this.store.setState({ hit });
    if (event !== null) showPanel("Inside", "dock");
  }
}
