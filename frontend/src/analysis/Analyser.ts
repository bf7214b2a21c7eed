import { createStore } from "zustand";
import { ApiFailure, api, call } from "../api/client";
import type { Analysis, FileInfo, Problem } from "../api/types";
import type { ProjectConnection } from "../documents/ProjectConnection";
import { consultQuietly } from "../language/consult";
import type { Selection } from "../workbench/Selection";

const QUIET_MS = 250;
const QUICK_CHECK_MS = 100;
const LONGEST_PAUSE_MS = 2000;

interface AnalyserState {
  analyses: Record<string, Analysis>;
  /** Those of the open file and of the main file, with all that they include. Null until known. */
  problems: Problem[] | null;
  /** The revision of the text that the problems' places refer to. */
  revision: number;
  error: Error | null;
}

const SEVERITIES = ["error", "warning", "hint"];

function merged(analyses: Pick<Analysis, "problems">[]) {
  const all = analyses.flatMap(({ problems }) => problems);
  const identity = ({ place, message }: Problem) => JSON.stringify([place, message]);
  return [...new Map(all.map((problem) => [identity(problem), problem])).values()].sort(
    (one, other) => SEVERITIES.indexOf(one.severity) - SEVERITIES.indexOf(other.severity),
  );
}

/** Asks the server for problems and outlines whenever the saved text has come to rest. */
export class Analyser {
  readonly store = createStore<AnalyserState>(() => ({
    analyses: {},
    problems: null,
    revision: -1,
    error: null,
  }));
  private timer?: number;
  private isAsking = false;
  private isDue = false;
  private typedIn: FileInfo | null = null;
  private isChecking = false;
  /** The latest keystroke's check. Other work on that text waits for it, since it is felt most. */
  check: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly connection: ProjectConnection,
    private readonly selection: Selection,
  ) {
    selection.store.subscribe((now, before) => now.file !== before.file && this.schedule(0));
    connection.store.subscribe((now, before) => {
      const causes = ["revision", "project", "link", "isUnsaved"] as const;
      if (causes.some((cause) => now[cause] !== before[cause])) this.schedule(QUIET_MS);
    });
  }

  readonly refetch = () => this.schedule(0);

  /** One's own keystroke does not wait for rest, nor for being saved: that file is checked at once. */
  async typed(file: FileInfo) {
    this.typedIn = file;
    if (this.isChecking) return;
    this.isChecking = true;
    while (this.typedIn) {
      const [next, asked] = [this.typedIn, performance.now()];
      this.typedIn = null;
      await this.checkAtKey(next);
      // If keys outrun their checks, the server is probably busy, and asking less shortens its queue.
      const pause = Math.min(4 * (performance.now() - asked - QUICK_CHECK_MS), LONGEST_PAUSE_MS);
      if (this.typedIn && pause > 0) await new Promise((goOn) => setTimeout(goOn, pause));
    }
    this.isChecking = false;
  }

  private async checkAtKey({ id, path }: FileInfo) {
    const { revision } = this.connection.store.getState();
    const check = consultQuietly(this.connection, { type: "check", path });
    this.check = check;
    const checked = await check;
    const known = this.store.getState();
    const isNews = revision === this.connection.store.getState().revision;
    if (!checked || !isNews || known.revision === revision) return;
    const others = Object.entries(known.analyses).map(([other, { problems }]) => ({
      problems: problems.filter(({ place }) => other !== id && place.file !== path),
    }));
    this.store.setState({ problems: merged([checked, ...others]), revision });
  }

  close() {
    this.typedIn = null;
    clearTimeout(this.timer);
    this.isDue = false;
  }

  private schedule(delay: number) {
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.analyse(), delay);
  }

  private async analyse() {
    const { project, isUnsaved, link, revision } = this.connection.store.getState();
    if (!project || isUnsaved || link !== "online") return;
    this.isDue = this.isAsking;
    if (this.isAsking) return;
    this.isAsking = true;
    try {
      const analyses: Record<string, Analysis> = {};
      for (const id of new Set([this.selection.current.file, project.main_file])) {
        if (id && this.connection.fileWithId(id)) analyses[id] = await this.fetch(id);
      }
      if (revision !== this.connection.store.getState().revision) return;
      const problems = merged(Object.values(analyses));
      this.store.setState({ analyses, problems, revision, error: null });
    } catch (error) {
      // News of a file deleted meanwhile is on its way, and starts another analysis.
      const isDeleted = error instanceof ApiFailure && error.code === "not-found";
      if (!isDeleted) this.store.setState({ error: error as Error });
    } finally {
      this.isAsking = false;
      if (this.isDue) this.schedule(0);
    }
  }

  private fetch(file_id: string) {
    const params = { path: { project_id: this.connection.projectId, file_id } };
    return call(api.GET("/api/v1/projects/{project_id}/files/{file_id}/analysis", { params }));
  }
}
