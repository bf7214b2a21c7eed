import { createStore } from "zustand";
import { api, call, ofProject, ofRun } from "../api/client";
import type { SharedRun } from "../api/types";
import { watchList } from "../documents/watchList";
import { isShowing, stepOf } from "../presence/Presence";
import { toast, toastFailure } from "../ui/toast";
import type { Workbench } from "../workbench/Workbench";

interface SharedRunsState {
  all: SharedRun[];
  /** The one that this page takes part in, even while it looks elsewhere. */
  joined: SharedRun | null;
  /** The page shows what the controller's does, and moves with it. */
  isInStep: boolean;
}

type Parts = Pick<Workbench, "connection" | "selection" | "runner" | "presence" | "me">;

/** A project's shared runs. Whoever opens one takes part in it. */
export class SharedRuns {
  readonly store = createStore<SharedRunsState>(() => ({ all: [], joined: null, isInStep: false }));
  readonly close: () => void;
  private isMoving = false;

  constructor(private readonly parts: Parts) {
    const { connection, selection, runner } = parts;
    const params = ofProject(connection.projectId);
    this.close = watchList(
      connection,
      "shared-runs",
      () => call(api.GET("/api/v1/projects/{project_id}/shared-runs", { params })),
      ({ data }) => data && data !== this.state.all && this.listChanged(data),
    );
    connection.store.subscribe((now, before) => {
      if (now.peers !== before.peers) this.keepUp();
    });
    runner.store.subscribe((now, before) => now.run !== before.run && this.keepUp());
    selection.store.subscribe((now, before) => {
      const stays = (part: keyof typeof now) => now[part] === before[part];
      if (this.isMoving || (stays("run") && stays("step") && stays("inside"))) return;
      const { joined } = this.state;
      const isRestart = runner.store.getState().isStarting && before.run === joined?.run;
      if (isRestart && this.hasControl && now.run && now.run !== before.run) {
        this.takeAllTo(now.run).catch(toastFailure);
      }
      this.noteWhereWeAre();
    });
  }

  get hasControl() {
    return this.state.joined?.controller.id === this.parts.me.person.id;
  }

  /** The controller's page, while that shows the run. */
  get leader() {
    const { joined } = this.state;
    return this.parts.connection.store
      .getState()
      .peers.findLast(
        ({ person, at }) => person.id === joined?.controller.id && at.run === joined.run,
      );
  }

  /** Goes to the step that the controller shows, and stays with it. */
  join(shared: SharedRun) {
    const { selection, presence } = this.parts;
    presence.follow(null);
    this.store.setState({ joined: shared, isInStep: true });
    if (selection.current.run !== shared.run) {
      this.move(() => selection.go({ run: shared.run, step: Number.MAX_SAFE_INTEGER }));
    }
    this.tellRunner();
    this.keepUp();
  }

  /** Also turns an invitation down. */
  async leave({ id, run }: SharedRun) {
    const { selection, presence } = this.parts;
    await call(api.DELETE("/api/v1/runs/{run_id}/sharing/invitation", { params: ofRun(run) }));
    if (this.state.joined?.id !== id) return;
    this.store.setState({ joined: null, isInStep: false });
    presence.store.setState({ wantsControl: false });
    if (selection.current.run === run) selection.go({ run: null, step: 0 });
  }

  handOver({ run }: SharedRun, person: string) {
    const options = { params: ofRun(run), body: { person } };
    return call(api.PUT("/api/v1/runs/{run_id}/sharing/controller", options));
  }

  stop({ run }: SharedRun) {
    return call(api.DELETE("/api/v1/runs/{run_id}/sharing", { params: ofRun(run) }));
  }

  private get state() {
    return this.store.getState();
  }

  private async takeAllTo(run: string) {
    const { joined } = this.state;
    if (this.parts.connection.store.getState().project?.role === "viewer") {
      return void toast(`Only you see your new run. The others stay in ${joined?.run_name}.`);
    }
    const params = ofRun(joined?.run ?? "");
    await call(api.PUT("/api/v1/runs/{run_id}/sharing/run", { params, body: { run } }));
  }

  private listChanged(all: SharedRun[]) {
    const { joined: before, isInStep } = this.state;
    const joined = all.find(({ id }) => id === before?.id) ?? null;
    this.store.setState({ all, joined });
    if (before && !joined) toast(`${before.run_name} is no longer shared.`);
    if (!joined || this.hasControl) this.parts.presence.store.setState({ wantsControl: false });
    if (joined && isInStep) this.join(joined);
    else this.noteWhereWeAre();
  }

  /** Whoever comes to the controller's step by any way is in step, and whoever leaves it is not. */
  private noteWhereWeAre() {
    const { selection, runner } = this.parts;
    const shown = this.state.all.find(({ run }) => run === selection.current.run);
    if (!shown && !this.state.joined) return this.tellRunner();
    if (shown && shown !== this.state.joined) this.store.setState({ joined: shown });
    const { leader } = this;
    const isInStep =
      shown !== undefined &&
      (this.hasControl || !leader || isShowing(selection, stepOf(leader.at, runner)));
    if (isInStep !== this.state.isInStep) this.store.setState({ isInStep });
    this.tellRunner();
  }

  private tellRunner() {
    const { selection, runner, me } = this.parts;
    const shown = this.state.all.find(({ run }) => run === selection.current.run);
    const control = shown ? (shown.controller.id === me.person.id ? "mine" : "theirs") : null;
    if (control === runner.control) return;
    // It would say that someone else has control.
    if (runner.control === "theirs") runner.store.setState({ trouble: null });
    runner.control = control;
  }

  private keepUp() {
    const { selection, runner } = this.parts;
    const { leader } = this;
    if (!leader || !this.state.isInStep || this.hasControl || this.isMoving) return;
    const wanted = stepOf(leader.at, runner);
    if (!isShowing(selection, wanted)) this.move(() => selection.set(wanted));
  }

  private move(change: () => void) {
    this.isMoving = true;
    change();
    this.isMoving = false;
  }
}
