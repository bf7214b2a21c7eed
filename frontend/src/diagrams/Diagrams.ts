import { createStore, useStore } from "zustand";
import { api, call } from "../api/client";
import type { FileInfo, Place } from "../api/types";
import { isModel, isRunnable } from "../files/kinds";
import { useWorkbench } from "../workbench/context";
import type { Workbench } from "../workbench/Workbench";
import type { Diagram, DiagramChoice, DiagramStyle, DrawRequest } from "./types";

/** To read more than this beside a keystroke's check would hold the check up. */
const LONG_TEXT = 8_000;

/** A diagram, with the texts and the style that it was drawn of. */
export interface Picture {
  diagram: Diagram;
  file: FileInfo;
  texts: Record<string, string>;
  style: DiagramStyle;
}

interface DiagramsState {
  file: FileInfo | null;
  /** The files that the model is made of. Null until it has been read once. */
  files: string[] | null;
  choices: DiagramChoice[];
  chosen: string | null;
  style: DiagramStyle;
  /** The last good one, which stays while the text has an error. */
  picture: Picture | null;
  trouble: { message: string; place: Place | null } | null;
  error: Error | null;
  /** The text takes a while to read. */
  isLong: boolean;
  cursor: { file: string; line: number; column: number } | null;
}

const UNDRAWN = { files: null, choices: [], chosen: null, picture: null, trouble: null };

/** Keeps a diagram in step with the text on the screen, saved or not. */
export class Diagrams {
  readonly store = createStore<DiagramsState>(() => ({
    ...UNDRAWN,
    file: null,
    style: { compact: false, folded: {} },
    error: null,
    isLong: false,
    cursor: null,
  }));
  private isScheduled = false;
  private isAsking = false;
  private isDue = false;
  private isClosed = false;

  constructor(
    private readonly workbench: Pick<Workbench, "connection" | "selection" | "analyser">,
  ) {
    const { connection, selection } = workbench;
    selection.store.subscribe((now, before) => now.file !== before.file && this.schedule());
    connection.store.subscribe((now, before) => {
      const causes = ["revision", "project", "link"] as const;
      if (causes.some((cause) => now[cause] !== before[cause])) this.schedule();
    });
  }

  readonly refetch = () => this.schedule();

  choose(chosen: string) {
    this.store.setState({ chosen });
    this.schedule();
  }

  restyle(change: Partial<DiagramStyle>) {
    this.store.setState(({ style }) => ({ style: { ...style, ...change } }));
    this.schedule();
  }

  fold(rule: string, isFolded: boolean) {
    this.restyle({ folded: { ...this.store.getState().style.folded, [rule]: isFolded } });
  }

  asText({ file, diagram, style, texts }: Picture, form: DrawRequest["form"]) {
    return this.ask(file, { diagram: diagram.id, style, texts, form });
  }

  close() {
    this.isClosed = true;
  }

  /** The texts of the model's files that are open here. */
  texts() {
    const { connection, selection } = this.workbench;
    const { documents } = connection.store.getState();
    const { file, files } = this.store.getState();
    const texts: Record<string, string> = {};
    for (const { id, path } of connection.files) {
      const matters = id === file?.id || id === selection.current.file || files?.includes(path);
      const shared = documents[id];
      if (matters && isModel(path) && shared?.store.getState().hasText) {
        texts[path] = shared.text.toString();
      }
    }
    return texts;
  }

  /** The open file; but a module or a library leaves the model that uses it on show. */
  private subject() {
    const { connection, selection } = this.workbench;
    const { project, documents } = connection.store.getState();
    const { file, files } = this.store.getState();
    const open = connection.fileWithId(selection.current.file);
    const shown = connection.fileWithId(file?.id) ?? connection.fileWithId(project?.main_file);
    if (!open || !isModel(open.path)) return shown && isModel(shown.path) ? shown : null;
    const runs = isRunnable(open.path, documents[open.id]?.text.toString() ?? "");
    return shown && !runs && files?.includes(open.path) ? shown : open;
  }

  /** Before the key is even painted. A pause is not needed: one question is out at a time. */
  private schedule() {
    if (this.isScheduled || this.isClosed) return;
    this.isScheduled = true;
    queueMicrotask(() => {
      this.isScheduled = false;
      void this.draw();
    });
  }

  private async draw() {
    const isLong = Object.values(this.texts()).some((text) => text.length > LONG_TEXT);
    this.store.setState({ isLong });
    if (isLong) await this.workbench.analyser.check;
    this.isDue = this.isAsking;
    if (
      this.isClosed ||
      this.isAsking ||
      this.workbench.connection.store.getState().link !== "online"
    )
      return;
    const file = this.subject();
    if (file?.id !== this.store.getState().file?.id) this.store.setState(UNDRAWN);
    this.store.setState({ file });
    if (!file) return;
    this.isAsking = true;
    try {
      await this.fetch(file);
    } catch (error) {
      this.store.setState({ error: error as Error });
    } finally {
      this.isAsking = false;
      if (this.isDue) this.schedule();
    }
  }

  private ask(file: FileInfo, body: DrawRequest) {
    const params = { path: { project_id: this.workbench.connection.projectId, file_id: file.id } };
    return call(
      api.POST("/api/v1/projects/{project_id}/files/{file_id}/diagram", { params, body }),
    );
  }

  private async fetch(file: FileInfo) {
    const { chosen, style, picture } = this.store.getState();
    const texts = this.texts();
    const body = { diagram: chosen ?? picture?.diagram.id, style, texts };
    const { choices, diagram, files = [], trouble, place } = await this.ask(file, body);
    const found = { error: null, trouble: trouble ? { message: trouble, place } : null };
    if (place) return this.store.setState(found);
    const drawn = diagram && { diagram, file, texts, style };
    this.store.setState({ ...found, choices, files, picture: drawn });
  }
}

export const useDiagrams = <Part>(select: (state: DiagramsState) => Part) =>
  useStore(useWorkbench().diagrams.store, select);
