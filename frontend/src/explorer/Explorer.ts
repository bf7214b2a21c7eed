import { createStore, useStore } from "zustand";
import { api, call, ofProject, type Trouble, troubleOf } from "../api/client";
import { isPlusCal } from "../files/kinds";
import { toastFailure } from "../ui/toast";
import { useWorkbench } from "../workbench/context";
import { showPanel } from "../workbench/layout";
import type { Workbench } from "../workbench/Workbench";
import type { Exploration, ExplorationStatus, NewExploration } from "./types";

const PATH = "/api/v1/projects/{project_id}/exploration";
const POLL_MS = 250;
const RETRY_MS = 2_000;
const FEW_STATES = 30;
const FEW_LOCATIONS = 4;

export const BOUNDS = [
  { field: "max_depth", label: "Depth", least: 0 },
  { field: "max_states", label: "States", least: 1 },
  { field: "max_seconds", label: "Seconds", least: 1 },
  { field: "max_megabytes", label: "Megabytes", least: 1 },
] as const;

/** What has been typed. An empty field is not asked for. */
export type Form = Record<
  (typeof BOUNDS)[number]["field"] | "reach" | "config" | "start" | "end",
  string
>;

interface ExplorerState {
  form: Form;
  exploration: ExplorationStatus | null;
  /** The last result for this file. Its graph stays on the screen while the next one is made. */
  drawn: Exploration | null;
  isStarting: boolean;
  /** Why the server could not be asked. */
  trouble: Trouble | null;
}

export const isBusy = ({ exploration, isStarting }: ExplorerState) =>
  isStarting || exploration?.status === "queued" || exploration?.status === "running";

function formOf(asked: Partial<NewExploration>) {
  const fields = ["reach", "config", ...BOUNDS.map(({ field }) => field)] as const;
  const texts = Object.fromEntries(fields.map((field) => [field, String(asked[field] ?? "")]));
  return { ...texts, start: asked.timing?.start ?? "", end: asked.timing?.end ?? "" } as Form;
}

/** Starts this person's exploration of the project, and follows it. */
export class Explorer {
  readonly store = createStore<ExplorerState>(() => ({
    form: formOf({}),
    exploration: null,
    drawn: null,
    isStarting: false,
    trouble: null,
  }));
  private readonly params;
  /** The runs that traces have been opened as. */
  private readonly runs = new Map<string, string>();
  private timer?: number;
  /** An answer counts only if nothing has been asked since. */
  private requests = 0;
  private hasLoaded = false;

  constructor(private readonly workbench: Workbench) {
    this.params = ofProject(workbench.projectId);
    workbench.connection.store.subscribe((now, before) => {
      if (now.revision !== before.revision && this.state.exploration) this.refreshIn(POLL_MS);
    });
  }

  private get state() {
    return this.store.getState();
  }

  /** Takes up the exploration from an earlier visit, if there was one. */
  async load() {
    if (this.hasLoaded) return;
    this.hasLoaded = true;
    await this.refresh();
    const { exploration, form } = this.state;
    const isUntouched = Object.values(form).every((text) => text === "");
    if (exploration && isUntouched) this.store.setState({ form: formOf(exploration.asked) });
  }

  fill(change: Partial<Form>) {
    this.store.setState(({ form }) => ({ form: { ...form, ...change } }));
  }

  /** Explores the open model as the form says. The graph keeps the locations that it had. */
  start({ analyses = false } = {}) {
    const { form, exploration } = this.state;
    const { connection, selection, runner } = this.workbench;
    const open = connection.fileWithId(selection.current.file);
    // A module that only extends an algorithm, to give it constants, does not look like a model.
    const file = open && isPlusCal(open.path) ? open : runner.fileToRun();
    if (!file) {
      const message = "There is no model to explore yet. Make a file such as `main.lip`.";
      return this.store.setState({ trouble: { message, problems: [] } });
    }
    const isAgain = exploration?.asked.file === file.id && !exploration.failure;
    if (!isAgain) this.store.setState({ drawn: null });
    return this.ask({
      ...Object.fromEntries(
        BOUNDS.map(({ field }) => [field, form[field] === "" ? null : Number(form[field])]),
      ),
      file: file.id,
      config: (isPlusCal(file.path) && form.config) || null,
      reach: form.reach.trim() || null,
      timing: analyses ? { start: form.start.trim() || null, end: form.end.trim() || null } : null,
      project_on: isAgain ? exploration.asked.project_on : [],
    });
  }

  /** Shows the state graph. One that can be read whole needs no locations picked. */
  draw() {
    showPanel("State graph", "inspector");
    const { result, asked } = this.state.exploration ?? {};
    if (!result || asked?.project_on?.length) return;
    const { distinct_states: states, locations } = result;
    if (states <= FEW_STATES && locations.length <= FEW_LOCATIONS) void this.projectOn(locations);
  }

  projectOn(locations: string[]) {
    const asked = this.state.exploration?.asked;
    return asked && this.ask({ ...asked, project_on: locations });
  }

  async cancel() {
    await call(api.POST(`${PATH}/cancel`, { params: this.params })).catch(toastFailure);
    await this.refresh();
  }

  /** Selects the trace as a run, at the state that it is about. */
  async open(index: number) {
    const { exploration } = this.state;
    const trace = exploration?.result?.traces[index];
    if (!exploration || !trace) return;
    const run = await this.runOf(exploration.id, index);
    const step = trace.loop ?? Math.max(0, trace.states - 1);
    this.workbench.selection.go({ file: exploration.asked.file, run, step });
    if (exploration.result?.timing) showPanel("Timeline", "inspector");
  }

  close() {
    clearTimeout(this.timer);
    this.requests++;
  }

  private async runOf(id: string, index: number) {
    const known = this.runs.get(`${id} ${index}`);
    const params = { path: { run_id: known ?? "" } };
    if (known && (await api.GET("/api/v1/runs/{run_id}", { params })).data) return known;
    const path = { ...this.params.path, exploration_id: id, index };
    const run = await call(
      api.POST(`${PATH}/{exploration_id}/traces/{index}/run`, { params: { path } }),
    );
    this.runs.set(`${id} ${index}`, run.id);
    return run.id;
  }

  private async ask(body: NewExploration) {
    this.store.setState({ isStarting: true });
    await this.receive(async () => {
      await this.workbench.connection.whenSaved();
      return call(api.PUT(PATH, { params: this.params, body }));
    });
    this.store.setState({ isStarting: false });
  }

  private async refresh() {
    if (this.state.isStarting) return this.refreshIn(POLL_MS);
    await this.receive(() => call(api.GET(PATH, { params: this.params })));
  }

  private refreshIn(milliseconds: number) {
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.refresh(), milliseconds);
  }

  private async receive(request: () => Promise<ExplorationStatus | null>) {
    const number = ++this.requests;
    let wait = POLL_MS;
    try {
      const exploration = await request();
      if (number !== this.requests) return;
      const drawn = exploration && (exploration.result ?? this.state.drawn);
      this.store.setState({ exploration, drawn, trouble: null });
    } catch (failure) {
      if (number !== this.requests) return;
      this.store.setState({ trouble: troubleOf(failure) });
      wait = RETRY_MS;
    }
    if (isBusy({ ...this.state, isStarting: false })) this.refreshIn(wait);
  }
}

export const useExplorer = <Part>(select: (state: ExplorerState) => Part) =>
  useStore(useWorkbench().explorer.store, select);
