import { createStore, useStore } from "zustand";
import { ApiFailure, api, call, ofProject, type Trouble, troubleOf } from "../api/client";
import type { FileInfo } from "../api/types";
import { useWorkbench } from "../workbench/context";
import type { Workbench } from "../workbench/Workbench";
import { NOTHING_YET, type Round, type Tally, withRound } from "./tally";

const ROUTE = "/api/v1/projects/{project_id}/files/{file_id}/seeds";

export const FIELDS = [
  { name: "runs", label: "Runs", least: 1, most: 1e9 },
  { name: "steps", label: "Steps each", least: 0, most: 100_000 },
  { name: "first", label: "First seed", least: 0, most: 1e15 },
] as const;

type Name = (typeof FIELDS)[number]["name"];
type Asked = Record<Name, number> & { file: FileInfo };

const USUAL: Record<Name, number> = { runs: 1000, steps: 100, first: 1 };

interface SeedsState {
  form: Record<Name, string>;
  asked: Asked | null;
  tally: Tally;
  isBusy: boolean;
  /** A file that the runs have read has been edited since. */
  isOlder: boolean;
  trouble: Trouble | null;
}

/** Asks for one round of seeds after another. The server keeps nothing between them. */
export class Seeds {
  readonly store = createStore<SeedsState>(() => ({
    form: { runs: String(USUAL.runs), steps: String(USUAL.steps), first: String(USUAL.first) },
    asked: null,
    tally: NOTHING_YET,
    isBusy: false,
    isOlder: false,
    trouble: null,
  }));
  /** An answer counts only if nothing has been started or cancelled since. */
  private attempt = 0;
  /** The runs that seeds have been opened as. */
  readonly opened = new Set<string>();
  private files: string[] = [];
  /** By path, each open text as it was first seen since the start. */
  private readonly texts = new Map<string, string>();

  constructor(private readonly workbench: Workbench) {
    workbench.connection.store.subscribe(({ revision }, before) => {
      if (revision !== before.revision && this.store.getState().asked) this.noteEdits();
    });
  }

  fill(name: Name, text: string) {
    this.store.setState(({ form }) => ({ form: { ...form, [name]: text } }));
  }

  async start() {
    const attempt = ++this.attempt;
    const file = this.workbench.runner.fileToRun();
    const { form } = this.store.getState();
    const read = (name: Name) => (form[name] === "" ? USUAL[name] : Number(form[name]));
    const asked = file && { file, runs: read("runs"), steps: read("steps"), first: read("first") };
    this.files = [];
    this.texts.clear();
    this.noteEdits();
    this.store.setState({ asked, tally: NOTHING_YET, isBusy: true, isOlder: false, trouble: null });
    try {
      if (!asked) throw new Error("There is no model to run yet. Make a file such as `main.lip`.");
      await this.tryAll(asked, () => attempt === this.attempt);
    } catch (failure) {
      if (attempt !== this.attempt) return;
      const isOlder = failure instanceof ApiFailure && failure.code === "conflict";
      this.store.setState(isOlder ? { isOlder } : { trouble: troubleOf(failure) });
    }
    if (attempt === this.attempt) this.store.setState({ isBusy: false });
  }

  cancel() {
    this.attempt++;
    this.store.setState({ isBusy: false });
  }

  /** Makes it an ordinary run of the present text, and selects its last step. */
  async open(seed: number) {
    const { asked } = this.store.getState();
    if (!asked) return;
    const { connection, editors, runner, projectId } = this.workbench;
    await connection.whenSaved();
    const body = { file: asked.file.id, seed, drawn_steps: asked.steps };
    const params = ofProject(projectId);
    const run = await call(api.POST("/api/v1/projects/{project_id}/runs", { params, body }));
    this.opened.add(run.id);
    editors.open(asked.file.id);
    runner.select(run);
  }

  private async tryAll({ file, runs, steps, first }: Asked, isWanted: () => boolean) {
    const params = { path: { project_id: this.workbench.projectId, file_id: file.id } };
    let last: Pick<Round, "rest" | "edition"> = { rest: [{ first, count: runs }], edition: null };
    await this.workbench.connection.whenSaved();
    while (last.rest.length > 0 && isWanted()) {
      const body = { seeds: last.rest, steps, edition: last.edition };
      const round: Round = await call(api.POST(ROUTE, { params, body }));
      if (!isWanted()) return;
      last = round;
      if (round.files.length > 0) this.files = round.files;
      this.store.setState(({ tally }) => ({ tally: withRound(tally, round) }));
      this.noteEdits();
    }
  }

  private noteEdits() {
    const { connection } = this.workbench;
    let isOlder = false;
    for (const [id, document] of Object.entries(connection.store.getState().documents)) {
      const [path, text] = [connection.fileWithId(id)?.path, document.text.toString()];
      // A document is empty until it has arrived.
      if (path && text && !this.texts.has(path)) this.texts.set(path, text);
      if (path && text && this.files.includes(path)) isOlder ||= this.texts.get(path) !== text;
    }
    if (isOlder) this.store.setState({ isOlder });
  }
}

export const useSeeds = <Part>(select: (state: SeedsState) => Part) =>
  useStore(useWorkbench().seeds.store, select);
