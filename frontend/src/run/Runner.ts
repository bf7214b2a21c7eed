import { createStore } from "zustand";
import { api, call, ofProject, type Trouble, troubleOf, UNREACHABLE } from "../api/client";
import { type Link, Socket } from "../api/socket";
import type { FileInfo, Run, RunCommand, RunEvent } from "../api/types";
import type { ProjectConnection } from "../documents/ProjectConnection";
import { isModel, isRunnable } from "../files/kinds";
import { useDraws } from "../timeline/draws";
import { toast, toastFailure } from "../ui/toast";
import type { Selection } from "../workbench/Selection";
import { type Speed, useSpeed } from "./speed";

interface RunnerState {
  run: Run | null;
  link: Link;
  isStarting: boolean;
  /** What the user last asked for here. `replay` plays stored steps, without the server. */
  intent: "step" | "play" | "replay" | "pause" | null;
  /** Why the last run could not start, or had to pause. */
  trouble: Trouble | null;
  badAnswer: string | null;
}

/** The breakpoints at which a live run is to stop. */
export type Lookout = Pick<Extract<RunCommand, { type: "play" }>, "breakpoints" | "counts">;

const NO_RUN = { run: null, intent: null, trouble: null, badAnswer: null } as const;

export function isPlaying({ run, intent }: RunnerState) {
  if (intent === "replay") return true;
  if (run?.status === "asking") return intent === "play";
  return (
    (run?.status === "running" || run?.status === "queued") &&
    (intent !== "step" || run.speed !== null)
  );
}

/** Drives the selected run. While its last step is selected, the selection moves on with it. */
export class Runner {
  readonly store = createStore<RunnerState>(() => ({
    ...NO_RUN,
    link: "connecting",
    isStarting: false,
  }));
  /** Searches the stored steps before playing. Null means that it has stopped among them. */
  lookAhead: () => Promise<Lookout | null> = async () => ({});
  /** Makes the next step in place of `step`, unless it gives null. */
  steer: () => Promise<void> | null = () => null;
  private lookout: Lookout = {};
  /** Tells whether it has taken a command over, which the run then does not get. */
  divert: (command: RunCommand) => boolean = () => false;
  private socket?: Socket<RunCommand, RunEvent>;
  /** Whose it is, while the run is shared. */
  control: "mine" | "theirs" | null = null;
  private unsent: RunCommand[] = [];
  private starting?: Promise<boolean>;
  private replay?: number;

  constructor(
    private readonly connection: ProjectConnection,
    private readonly selection: Selection,
  ) {
    this.attach(selection.current.run);
    selection.store.subscribe((now, before) => now.run !== before.run && this.attach(now.run));
    connection.store.subscribe((now, before) => {
      // The reason may also be a file's name, or that a file is missing.
      const paths = ({ project }: typeof now) => project?.files.map(({ path }) => path).join("\n");
      const isMoved = now.project !== before.project && paths(now) !== paths(before);
      const hasChanged = now.revision !== before.revision || now.link !== before.link || isMoved;
      if (hasChanged && this.store.getState().trouble) this.store.setState({ trouble: null });
    });
  }

  private get run() {
    return this.store.getState().run;
  }

  /** Starts a run at step 0, and tells whether that worked. */
  start({ file = this.fileToRun(), seed }: { file?: FileInfo; seed?: number } = {}) {
    this.starting ??= this.create(file, seed).finally(() => {
      this.starting = undefined;
      this.store.setState({ isStarting: false });
    });
    return this.starting;
  }

  /** The same file again, as it is now. A seed of null draws a new one. */
  restart(seed: number | null | undefined = this.run?.seed) {
    const file = this.run ? this.connection.fileAt(this.run.path) : undefined;
    return this.start({ file, seed: seed ?? undefined });
  }

  /** Restarts, and takes the new run as far as the selected step, or on past a failure. */
  async runAgain() {
    const { step } = this.selection.current;
    const count = this.run?.ending && step === this.run.step ? step + 1 : step;
    if (!(await this.restart()) || count === 0) return;
    // It may take long, so it counts as playing and can be paused.
    this.store.setState({ intent: "play" });
    this.send({ type: "step", count });
  }

  async step() {
    if (!(await this.hasRun())) return;
    if (isPlaying(this.store.getState())) return this.pause();
    const steered = this.steer();
    if (steered) return steered;
    const { step } = this.selection.current;
    if (this.run && step < this.run.step) this.selection.set({ step: step + 1 });
    else if (!this.run?.ending && !this.run?.question) this.command({ type: "step" });
  }

  back() {
    this.pause();
    this.goTo(this.selection.current.step - 1);
  }

  async play() {
    const { step, inside } = this.selection.current;
    const isAmidRules = inside && (inside.step === step || inside.event !== null);
    const isOver = this.run?.ending && step >= this.run.step && !isAmidRules;
    if (!(await (isOver ? this.restart() : this.hasRun()))) return;
    clearTimeout(this.replay);
    const lookout = await this.lookAhead();
    if (!lookout) return;
    this.lookout = lookout;
    this.selection.set({ inside: null });
    this.playOn();
  }

  pause() {
    const { intent, run } = this.store.getState();
    clearTimeout(this.replay);
    const isBusy = run?.status === "running" || run?.status === "queued" || intent === "play";
    if (isBusy && !run?.ending && this.control !== "theirs") this.command({ type: "pause" });
    else this.store.setState({ intent: "pause" });
  }

  goTo(step: number) {
    if (this.store.getState().intent === "replay") this.pause();
    this.selection.set({ step: Math.max(0, Math.min(step, this.run?.step ?? 0)) });
  }

  setSpeed(speed: Speed) {
    useSpeed.setState({ speed });
    if (isPlaying(this.store.getState())) this.play().catch(toastFailure);
  }

  answer(text: string) {
    this.store.setState({ badAnswer: null });
    if (this.run) this.selection.set({ step: this.run.step });
    this.send({ type: "answer", text });
  }

  /** Opens a run that has just been made, at its last step. */
  select(run: Run) {
    this.selection.go({ run: run.id, step: run.step });
    this.store.setState({ run });
  }

  /** Takes in news of the run that has come faster than its frame. */
  update(run: Run) {
    if (run.id === this.run?.id && run.step > this.run.step) this.frame(run);
  }

  reconnect = () => this.socket?.reconnect();

  close() {
    clearTimeout(this.replay);
    if (this.store.getState().intent === "play") this.socket?.send({ type: "pause" });
    this.socket?.close();
    this.unsent = [];
  }

  private async hasRun() {
    return this.starting ?? (this.selection.current.run !== null || this.start());
  }

  fileToRun() {
    const { project, documents } = this.connection.store.getState();
    const open = this.connection.fileWithId(this.selection.current.file);
    if (open && isRunnable(open.path, documents[open.id]?.text.toString() ?? "")) return open;
    const main = this.connection.fileWithId(project?.main_file);
    return [main, open].find((file) => file && isModel(file.path));
  }

  private async create(file: FileInfo | undefined, seed: number | undefined) {
    this.store.setState({ isStarting: true, trouble: null });
    try {
      if (!file) throw new Error("There is no model to run yet. Make a file such as `main.lip`.");
      await this.connection.whenSaved();
      const options = {
        params: ofProject(this.connection.projectId),
        body: { file: file.id, seed, ...useDraws.getState() },
      };
      this.select(await call(api.POST("/api/v1/projects/{project_id}/runs", options)));
      return true;
    } catch (failure) {
      this.store.setState({ trouble: troubleOf(failure) });
      return false;
    }
  }

  /** Plays the stored steps after the selected one, and then asks the server for more. */
  private playOn() {
    clearTimeout(this.replay);
    const { speed } = useSpeed.getState();
    const { run } = this;
    if (run && speed && run.status !== "running" && this.selection.current.step < run.step) {
      this.store.setState({ intent: "replay" });
      this.selection.set({ step: this.selection.current.step + 1 });
      this.replay = window.setTimeout(() => this.playOn(), 1000 / speed);
      return;
    }
    if (run) this.selection.set({ step: run.step });
    if (run?.ending) this.store.setState({ intent: null });
    else this.command({ type: "play", speed, ...this.lookout });
  }

  private command(command: Exclude<RunCommand, { type: "answer" }>) {
    this.store.setState({ intent: command.type, trouble: null });
    this.send(command);
  }

  private send(command: RunCommand) {
    if (this.divert(command)) return;
    if (this.store.getState().link === "online") return this.socket?.send(command);
    this.unsent.push(command);
    if (this.store.getState().link === "offline") this.reconnect();
  }

  private attach(id: string | null) {
    this.close();
    this.store.setState({ ...NO_RUN, link: "connecting" });
    if (id === null) return;
    this.socket = new Socket(`/api/v1/runs/${encodeURIComponent(id)}/socket`, {
      onEvent: (event) => this.receive(event),
      onLink: (link) => this.linkChanged(link),
    });
  }

  private linkChanged(link: Link) {
    this.store.setState({ link });
    if (link === "connecting") return;
    const unsent = this.unsent.splice(0);
    if (link === "online") for (const command of unsent) this.socket?.send(command);
    else if (link === "offline" && unsent.length > 0) toast(UNREACHABLE);
    if (link !== "gone") return;
    this.selection.set({ run: null, step: 0 });
    toast("That run has been deleted, or is not shared with you.");
  }

  private receive(event: RunEvent) {
    if (event.type === "frame") return this.frame(event.run);
    if (event.code === "bad-answer") this.store.setState({ badAnswer: event.message });
    // Steps asked for in quick succession may overtake the end of the run.
    else if (!this.run?.ending) this.store.setState({ trouble: { ...event, problems: [] } });
  }

  private frame(news: Run) {
    const before = this.run ?? news;
    // A question stands while its answer is looked at, or a refused one would be lost with the prompt.
    const isBusy = news.status === "running" || news.status === "queued";
    const run = isBusy && news.step === before.step ? { ...news, question: before.question } : news;
    const isFollowing = this.selection.current.step >= before.step;
    this.store.setState(({ badAnswer }) => ({ run, badAnswer: run.question ? badAnswer : null }));
    if (isFollowing) this.selection.set({ step: run.step });
  }
}
