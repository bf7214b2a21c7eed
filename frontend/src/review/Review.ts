import { createStore } from "zustand";
import { api, call, ofProject, queries } from "../api/client";
import type { Anchor, Thread } from "../api/types";
import { listKey, type ProjectConnection } from "../documents/ProjectConnection";
import { watchList } from "../documents/watchList";
import { toast } from "../ui/toast";
import type { Selection } from "../workbench/Selection";

/** The card that is open: a thread, or without one the form that starts it. */
export interface Card {
  anchor: Anchor;
  thread?: string;
  /** A click in the text shows a thread, but leaves the keyboard in the editor. */
  isGlance?: boolean;
}

interface ReviewState {
  threads: Thread[] | undefined;
  error: Error | null;
  card: Card | null;
}

/** A project's threads of comments, and which of them is open. */
export class Review {
  readonly store = createStore<ReviewState>(() => ({
    threads: undefined,
    error: null,
    card: null,
  }));
  readonly close: () => void;
  private linked = new URLSearchParams(location.search).get("thread");

  constructor(
    private readonly connection: ProjectConnection,
    private readonly selection: Selection,
  ) {
    const params = ofProject(connection.projectId);
    this.close = watchList(
      connection,
      "threads",
      () => call(api.GET("/api/v1/projects/{project_id}/threads", { params })),
      ({ data, error }) => this.arrived(data, error),
    );
  }

  get openThreads() {
    return this.store.getState().threads?.filter((thread) => !thread.is_resolved) ?? [];
  }

  show(card: Card | null) {
    this.store.setState({ card });
  }

  /** Opens a thread beside the thing that it is about. */
  visit({ id, anchor }: Thread) {
    if (anchor.kind === "step") this.selection.go({ run: anchor.run, step: anchor.step });
    else if (this.connection.fileWithId(anchor.file)) this.selection.go({ file: anchor.file });
    this.show({ anchor, thread: id });
  }

  refetch = () =>
    queries.invalidateQueries({ queryKey: listKey("threads", this.connection.projectId) });

  private arrived(threads: Thread[] | undefined, error: Error | null) {
    const before = this.store.getState().threads;
    this.store.setState({ threads, error });
    if (!threads || threads === before) return;
    if (before) announceMentions(before, threads);
    if (!this.linked) return;
    const linked = threads.find(({ id }) => id === this.linked);
    this.linked = null;
    if (linked) this.visit(linked);
    else toast("That thread has been deleted.");
  }
}

function announceMentions(before: Thread[], now: Thread[]) {
  const known = new Set(before.flatMap(({ comments }) => comments.map(({ id }) => id)));
  for (const { comments, subject } of now) {
    const mention = comments.find((each) => each.mentions_me && each.is_new && !known.has(each.id));
    if (mention) toast(`${mention.author.name} mentioned you on \`${subject}\`. See Comments.`);
  }
}
