import { createStore } from "zustand";
import { Newest } from "../api/newest";
import type { Run } from "../api/types";
import { isPlaying } from "../run/Runner";
import { useSpeed } from "../run/speed";
import { toastFailure } from "../ui/toast";
import { showPanel } from "../workbench/layout";
import type { Workbench } from "../workbench/Workbench";
import { Seeker } from "./breakpoints/Seeker";
import { Comparer } from "./comparing/Comparer";
import { type Evaluated, inquire, momentAt } from "./inquiries";
import { Steering } from "./steering/Steering";
import { Causes } from "./tracing/Causes";
import { Watches } from "./watches/Watches";

export interface ConsoleEntry {
  term: string;
  step: number;
  result: Evaluated;
}

/** Whether the run ended in an attempt at one more step, which can be looked into. */
export const hasFailedAttempt = (run: Run | null) =>
  ["clash", "deadlock", "error"].includes(run?.ending?.end ?? "");

/** Traces the selected step, and moves about inside it. */
export class Debugger {
  readonly trace = new Newest(({ run, step }: { run: string; step: number }) =>
    inquire(run, { type: "trace", step }),
  );
  readonly moment = new Newest((at: { run: string; step: number; event: number }) =>
    momentAt(at.run, at.step, at.event),
  );
  readonly console = createStore<{ entries: ConsoleEntry[] }>(() => ({ entries: [] }));
  readonly watches: Watches;
  readonly seeker: Seeker;
  readonly causes: Causes;
  readonly steering: Steering;
  readonly comparer: Comparer;
  private awaitedStep: number | null = null;
  private openedRun?: string;
  private moves: Promise<unknown> = Promise.resolve();

  constructor(private readonly workbench: Workbench) {
    const { selection, runner, editors, connection, steps } = workbench;
    this.watches = new Watches(workbench.projectId);
    this.seeker = new Seeker(workbench);
    this.causes = new Causes(workbench);
    this.steering = new Steering(workbench);
    this.comparer = new Comparer(workbench);
    selection.store.subscribe((now, before) => {
      if (now.run !== before.run) this.trace.clear();
      if (now.run !== before.run || now.step !== before.step) this.arrive();
      this.load();
    });
    for (const { store } of [runner, steps.view]) store.subscribe(() => this.load());
    for (const { store } of [runner, connection]) store.subscribe(() => this.showLostSource());
    useSpeed.subscribe(() => this.load());
    this.moment.store.subscribe(({ loaded }) => {
      if (loaded?.result.place) editors.show(loaded.result.place.file);
    });
  }

  private get run() {
    return this.workbench.runner.store.getState().run;
  }

  /** Selects a step, or one of the rules that it entered. The browser's Back undoes it. */
  visit(step: number, event: number | null) {
    const { selection, runner } = this.workbench;
    const last = this.run?.step ?? 0;
    runner.pause();
    const isInside = event !== null || step > last;
    selection.go({ step: Math.min(step, last), inside: isInside ? { step, event } : null });
  }

  lookInside(step: number, event: number | null) {
    this.visit(step, event);
    showPanel("Inside", "dock");
  }

  /** Keys may come faster than moments load, so the moves wait for each other. */
  move(way: "into" | "over" | "out" | "back") {
    this.moves = this.moves.then(() => this.makeMove(way)).catch(toastFailure);
  }

  leave() {
    this.workbench.selection.set({ inside: null });
  }

  private async makeMove(way: "into" | "over" | "out" | "back") {
    const { selection, runner } = this.workbench;
    const { run, step, inside } = selection.current;
    if (run && inside && inside.event !== null) {
      const event = (await momentAt(run, inside.step, inside.event))[way];
      const isOver = event === null && inside.step === step;
      if (selection.current.inside !== inside) return;
      if (isOver && way === "back") runner.back();
      else selection.set({ inside: isOver ? null : { ...inside, event } });
    } else if (way === "into") {
      runner.pause();
      if (this.run && (step < this.run.step || hasFailedAttempt(this.run))) {
        return this.enter(step + 1);
      }
      await runner.step();
      this.awaitedStep = (run ? step : 0) + 1;
      if (selection.current.step === this.awaitedStep) this.arrive();
    }
  }

  private async enter(step: number) {
    if (!this.run) return;
    const { event_count } = await inquire(this.run.id, { type: "trace", step });
    this.lookInside(step, event_count > 0 ? 0 : null);
  }

  private arrive() {
    const { step } = this.workbench.selection.current;
    if (step === this.awaitedStep) this.enter(step).catch(toastFailure);
    this.awaitedStep = null;
  }

  /** A run whose file is not in the project opens on its own text. */
  private showLostSource() {
    const { connection, editors } = this.workbench;
    const { run } = this;
    if (run?.id === this.openedRun || !connection.store.getState().project) return;
    this.openedRun = run?.id;
    if (run && !connection.fileAt(run.path)) editors.showFrozen(run.path);
  }

  private load() {
    const { run } = this;
    const selected = this.workbench.selection.current;
    // The trace follows the state, so that it neither delays it nor shows another step.
    const viewed = this.workbench.steps.view.store.getState().loaded?.wish;
    const step = selected.inside?.step ?? (viewed?.run === selected.run ? viewed.step : 0);
    // Nobody can read a trace that changes thirty times a second.
    const isRacing =
      isPlaying(this.workbench.runner.store.getState()) && !useSpeed.getState().speed;
    const isTraced = run?.id === selected.run && step > 0 && !isRacing;
    const event = selected.inside?.event ?? null;
    if (isTraced) this.trace.want({ run: run.id, step });
    else this.trace.clear();
    if (isTraced && event !== null) this.moment.want({ run: run.id, step, event });
    else this.moment.clear();
  }
}
