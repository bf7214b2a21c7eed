import { createStore } from "zustand";
import { ApiFailure, api, call, ofRun } from "../../api/client";
import type { Run } from "../../api/types";
import { ask } from "../../ui/ask";
import { formatNumber } from "../../ui/format";
import { showPanel } from "../../workbench/layout";
import type { Workbench } from "../../workbench/Workbench";
import type { NewFork, Plan } from "../inquiries";

interface SteeringState {
  isManual: boolean;
  /** What the person has picked for the step after the selected one. */
  plan: Plan | null;
  isBusy: boolean;
}

/** Steps that a person decides. One that would replace a stored step forks the run instead. */
export class Steering {
  readonly store = createStore<SteeringState>(() => ({
    isManual: false,
    plan: null,
    isBusy: false,
  }));

  constructor(private readonly workbench: Workbench) {
    workbench.selection.store.subscribe((now, before) => {
      if (now.run !== before.run || now.step !== before.step) this.store.setState({ plan: null });
    });
    workbench.runner.steer = () => {
      const { isManual, plan } = this.store.getState();
      return isManual && (plan !== null || this.isAtOpenEnd) ? this.makeStep() : null;
    };
  }

  private get run() {
    return this.workbench.runner.store.getState().run;
  }

  private get step() {
    return Math.min(this.workbench.selection.current.step, this.run?.step ?? 0);
  }

  private get isAtOpenEnd() {
    return this.run?.step === this.step && !this.run.ending;
  }

  async setManual(isManual: boolean) {
    const { runner, selection } = this.workbench;
    this.store.setState({ isManual, plan: null });
    if (!isManual) return;
    showPanel("Manual", "dock");
    if (selection.current.run) runner.pause();
    else await runner.start();
  }

  async makeStep() {
    const { run, step } = this;
    const { plan, isBusy } = this.store.getState();
    if (!run || isBusy) return;
    this.store.setState({ isBusy: true });
    try {
      const hasStepped = this.isAtOpenEnd && (await this.extend(run, plan ?? {}));
      if (!hasStepped) await this.fork(run, { step, change: plan ?? {} });
    } finally {
      this.store.setState({ isBusy: false });
    }
  }

  async edit(location: string, value: string, step = this.step) {
    if (this.run) await this.fork(this.run, { step, change: { location, value } });
  }

  askToEdit(location: string, value: string) {
    const { step } = this;
    this.workbench.runner.pause();
    ask({
      title: `Edit ${location}`,
      description: `A new run goes on from step ${formatNumber(step)} with this value, which may be any term. This run is kept.`,
      field: { label: "Value", value },
      confirm: "Fork",
      submit: (term) => this.edit(location, term, step),
    });
  }

  /** False if the run is someone else's. */
  private async extend({ id, step }: Run, plan: Plan) {
    try {
      const options = { params: ofRun(id), body: { step, plan } };
      this.workbench.runner.update(await call(api.POST("/api/v1/runs/{run_id}/steps", options)));
      return true;
    } catch (failure) {
      if (failure instanceof ApiFailure && failure.code === "forbidden") return false;
      throw failure;
    }
  }

  private async fork({ id }: Run, body: NewFork) {
    const options = { params: ofRun(id), body };
    this.workbench.runner.select(await call(api.POST("/api/v1/runs/{run_id}/forks", options)));
  }
}
