import { createStore, useStore } from "zustand";
import { api, call } from "../api/client";
import type { components } from "../api/schema";
import type { FileInfo } from "../api/types";
import { useWorkbench } from "../workbench/context";
import type { Workbench } from "../workbench/Workbench";
import { type CoveragePoint, merged } from "./coverage";

type ScenarioResult = components["schemas"]["ScenarioResult"];
export type ScenarioFailure = components["schemas"]["ScenarioFailure"];

export interface Outcome {
  result?: ScenarioResult;
  /** Why the server has given no result. */
  trouble?: string;
  coverage: CoveragePoint[];
  /** By path, what was read. */
  texts: Record<string, string>;
  /** One of those has been edited since. */
  isOlder?: boolean;
}

interface ScenariosState {
  /** By file. */
  outcomes: Record<string, Outcome>;
  /** The files that are still to be played, the present one first. */
  queue: string[];
  /** Of the outcomes that are of the present texts. */
  coverage: CoveragePoint[];
  isPainted: boolean;
}

/** Plays a project's scenarios, one after another, and keeps what came of each. */
export class Scenarios {
  readonly store = createStore<ScenariosState>(() => ({
    outcomes: {},
    queue: [],
    coverage: [],
    isPainted: true,
  }));
  private isWorking = false;

  constructor(private readonly workbench: Workbench) {
    workbench.connection.store.subscribe(({ revision }, before) => {
      if (revision !== before.revision) this.review(this.store.getState().outcomes);
    });
  }

  private params(file: string) {
    return { path: { project_id: this.workbench.projectId, file_id: file } };
  }

  /** Coverage is then that of these alone. */
  async play(files: Pick<FileInfo, "id">[]) {
    this.store.setState(({ outcomes }) => ({
      queue: files.map(({ id }) => id),
      coverage: [],
      outcomes: Object.fromEntries(
        Object.entries(outcomes).map(([id, outcome]) => [id, { ...outcome, coverage: [] }]),
      ),
    }));
    if (this.isWorking) return;
    this.isWorking = true;
    for (let id = this.next(); id; id = this.next()) this.note(id, await this.outcomeOf(id));
    this.isWorking = false;
  }

  stop() {
    this.store.setState({ queue: [] });
  }

  private next() {
    return this.store.getState().queue[0];
  }

  private async outcomeOf(file: string): Promise<Outcome> {
    const { connection } = this.workbench;
    try {
      await connection.whenSaved();
      const route = "/api/v1/projects/{project_id}/files/{file_id}/scenario/result";
      return await call(api.POST(route, { params: this.params(file) }));
    } catch (failure) {
      return { trouble: (failure as Error).message, coverage: [], texts: {} };
    }
  }

  private note(file: string, outcome: Outcome) {
    const { outcomes, queue } = this.store.getState();
    if (!queue.includes(file)) return;
    this.review({ ...outcomes, [file]: outcome });
    this.store.setState({ queue: queue.filter((id) => id !== file) });
  }

  /** Coverage of an older text would be painted on the wrong lines. */
  private review(outcomes: Record<string, Outcome>) {
    const entries = Object.entries(outcomes);
    if (entries.length === 0) return;
    const { connection } = this.workbench;
    const open = Object.entries(connection.store.getState().documents).map(([id, { text }]) => ({
      path: connection.fileWithId(id)?.path ?? "",
      text: text.toString(),
    }));
    // A document is empty until it has arrived.
    const isOlder = ({ texts }: Outcome) =>
      open.some(({ path, text }) => text && Object.hasOwn(texts, path) && texts[path] !== text);
    const isSame = entries.every(([, each]) => each.isOlder === isOlder(each));
    if (isSame) return;
    const reviewed = entries.map(
      ([id, each]) => [id, { ...each, isOlder: isOlder(each) }] as const,
    );
    const coverage = merged(reviewed.flatMap(([, each]) => (each.isOlder ? [] : each.coverage)));
    this.store.setState({ outcomes: Object.fromEntries(reviewed), coverage });
  }

  /** Makes the scenario's steps a run of its model, and selects one of them. */
  async debug(file: FileInfo, step: number) {
    const { connection, editors, selection } = this.workbench;
    await connection.whenSaved();
    const route = "/api/v1/projects/{project_id}/files/{file_id}/scenario/run";
    const run = await call(api.POST(route, { params: this.params(file.id) }));
    const model = connection.fileAt(run.path);
    if (model) editors.open(model.id);
    selection.go({ run: run.id, step: Math.min(step, run.step) });
  }
}

export const useScenarios = <Part>(select: (state: ScenariosState) => Part) =>
  useStore(useWorkbench().scenarios.store, select);

const NOTHING: CoveragePoint[] = [];

export const painted = ({ coverage, isPainted }: ScenariosState) =>
  isPainted ? coverage : NOTHING;
