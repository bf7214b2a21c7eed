import type { EditorView } from "@codemirror/view";
import { createStore, type StoreApi } from "zustand";
import { persist } from "zustand/middleware";
import type { Place } from "../api/types";
import type { ProjectConnection } from "../documents/ProjectConnection";
import { pageOfFile } from "../registry/api";
import { frozenText } from "../run/frozenText";
import { watchAttention } from "../ui/attention";
import { toast } from "../ui/toast";
import type { Selection } from "../workbench/Selection";

/** A request to show a file, which its editor carries out once it has the text. */
export interface Visit {
  file: string;
  place?: Place;
  /** The text that the place refers to, if that is a run's. */
  original?: string;
  userHasMovedOn: () => boolean;
}

interface EditorsState {
  tabs: string[];
  visit: Visit | null;
  /** The path of the run's frozen text that is shown in place of the open file. */
  frozen: string | null;
}

/** Which files have a tab, and the way to a place in the source. */
export class Editors {
  readonly store: StoreApi<EditorsState>;
  /** The editor that is on the screen. */
  view: EditorView | null = null;
  private awaited: string | null = null;

  constructor(
    private readonly connection: ProjectConnection,
    private readonly selection: Selection,
  ) {
    this.store = createStore(
      persist<EditorsState, [], [], Pick<EditorsState, "tabs">>(
        () => ({ tabs: [], visit: null, frozen: null }),
        {
          name: `lipari.tabs.${connection.projectId}`,
          partialize: ({ tabs }) => ({ tabs }),
        },
      ),
    );
    connection.store.subscribe((now, before) => {
      if (now.project === before.project) return;
      const shown = before.project?.files.find(({ id }) => id === selection.current.file);
      if (shown && !connection.fileWithId(shown.id)) toast(`\`${shown.path}\` was deleted.`);
      this.filesChanged(before.project === null);
    });
    selection.store.subscribe((now, before) => {
      if (now.file !== before.file || now.run !== before.run) this.showFrozen(null);
      if (now.file !== before.file) this.showSelected();
    });
  }

  open(file: string, target: Partial<Omit<Visit, "file">> = {}) {
    this.selection.go({ file });
    const visit = { file, userHasMovedOn: watchAttention(), ...target };
    this.store.setState({ visit, frozen: null });
  }

  /** Brings one of the selected run's sources into sight, and leaves the focus where it is. */
  show(path: string) {
    const file = this.connection.fileAt(path);
    const staysFrozen = !file || this.store.getState().frozen === path;
    if (!staysFrozen) this.selection.set({ file: file.id });
    this.showFrozen(staysFrozen ? path : null);
  }

  showFrozen(frozen: string | null) {
    if (frozen !== this.store.getState().frozen) this.store.setState({ frozen });
  }

  /** For a file just made, which the websocket may not have told of yet. */
  openOnArrival(file: string) {
    if (this.connection.fileWithId(file)) this.open(file);
    else this.awaited = file;
  }

  /** Goes to a place in the present text, or in the text that the given run read. */
  async reveal(place: Place, run?: string) {
    const file = this.connection.fileAt(place.file);
    const userHasMovedOn = watchAttention();
    if (run && (!file || this.store.getState().frozen === place.file)) {
      const visit = { file: place.file, place, userHasMovedOn };
      return this.store.setState({ frozen: place.file, visit });
    }
    const page = pageOfFile(place.file);
    if (page) return void window.open(page, "_blank", "noreferrer");
    if (!file) return toast(`\`${place.file}\` is not a file of this project.`);
    const original = run ? await frozenText(run, place.file) : undefined;
    this.open(file.id, { place, original, userHasMovedOn });
  }

  close(file: string) {
    const before = this.store.getState().tabs;
    const tabs = before.filter((id) => id !== file);
    this.store.setState({ tabs });
    if (this.selection.current.file !== file) return;
    this.selection.set({ file: tabs[before.indexOf(file)] ?? tabs.at(-1) ?? null });
  }

  private filesChanged(isFirst: boolean) {
    const { connection, selection, awaited } = this;
    for (const id of this.store.getState().tabs) if (!connection.fileWithId(id)) this.close(id);
    if (isFirst && !connection.fileWithId(selection.current.file)) {
      const main = connection.store.getState().project?.main_file;
      selection.set({ file: main ?? connection.files[0]?.id ?? null });
    }
    if (awaited && connection.fileWithId(awaited)) {
      this.awaited = null;
      this.open(awaited);
    }
    this.showSelected();
  }

  private showSelected() {
    const file = this.connection.fileWithId(this.selection.current.file);
    if (!file) return;
    const { tabs } = this.store.getState();
    if (!tabs.includes(file.id)) this.store.setState({ tabs: [...tabs, file.id] });
    this.connection.open(file.id);
  }
}
