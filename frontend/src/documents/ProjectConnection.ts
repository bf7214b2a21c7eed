import { createStore } from "zustand";
import { queries, UNREACHABLE } from "../api/client";
import { type Link, Socket } from "../api/socket";
import type {
  Listing,
  Peer,
  Project,
  ProjectCommand,
  ProjectEvent,
  Whereabouts,
} from "../api/types";
import { mayEdit } from "../sharing/roles";
import { changeRescued, marks, type Rescued, readRescued, without } from "./browserCopies";
import { SharedFile } from "./SharedFile";

const SILENCE_MS = 10_000;
const SAVE_TIMEOUT_MS = 15_000;

interface ConnectionState {
  link: Link;
  /** Why it is offline, if the server has said. */
  outage?: string;
  project: Project | null;
  documents: Record<string, SharedFile>;
  isUnsaved: boolean;
  delay: string | null;
  /** Grows with each change to the text of an open file, from anyone. */
  revision: number;
  rescued: Rescued[];
  /** The other pages that have the project open. The one that moved last comes last. */
  peers: Peer[];
}

/** The key of a list's query, which is made again whenever the list changes. */
export const listKey = (name: Listing, projectId: string) => ["list", projectId, name];

export const runsKey = (projectId: string) => listKey("runs", projectId);

/** A project's websocket: its list of files, and the documents of those that are open. */
export class ProjectConnection {
  readonly store = createStore<ConnectionState>(() => ({
    link: "connecting",
    project: null,
    documents: {},
    isUnsaved: false,
    delay: null,
    revision: 0,
    rescued: [],
    peers: [],
  }));
  private readonly socket: Socket<ProjectCommand, ProjectEvent>;
  private readonly givingUp = new Set<string>();
  private serial = 0;
  private watchdog?: number;

  constructor(readonly projectId: string) {
    this.store.setState({ rescued: readRescued(projectId) });
    this.socket = new Socket(`/api/v1/projects/${projectId}/socket`, {
      onEvent: (event) => this.receive(event),
      onLink: (link, outage) => this.linkChanged(link, outage),
    });
  }

  get files() {
    return this.store.getState().project?.files ?? [];
  }

  fileWithId = (id: string | null | undefined) => this.files.find((file) => file.id === id);

  fileAt = (path: string) => this.files.find((file) => file.path === path);

  /** The file's document, which stays in step from now on. */
  open(id: string) {
    const { documents, link } = this.store.getState();
    if (documents[id]) return documents[id];
    const file = new SharedFile(this.projectId, id, {
      send: (command) => this.socket.send(command),
      path: () => this.pathOf(id),
      nextSerial: () => ++this.serial,
      mayEdit: () => mayEdit(this.store.getState().project),
      onText: () => this.store.setState(({ revision }) => ({ revision: revision + 1 })),
      onSaving: () => this.reviewSaving(),
    });
    this.store.setState({ documents: { ...documents, [id]: file } });
    if (link === "online") void file.open();
    this.reviewSaving();
    return file;
  }

  /** Resolves once the server has stored all that was typed here. */
  whenSaved() {
    return new Promise<void>((resolve, reject) => {
      const settle = (reason?: string) => {
        clearTimeout(timeout);
        unsubscribe();
        if (reason) reject(new Error(reason));
        else resolve();
      };
      const review = ({ isUnsaved, link, outage, delay }: ConnectionState) => {
        if (!isUnsaved) settle();
        else if (delay || link === "offline") settle(delay ?? outage ?? UNREACHABLE);
      };
      const timeout = setTimeout(() => settle(UNREACHABLE), SAVE_TIMEOUT_MS);
      const unsubscribe = this.store.subscribe(review);
      review(this.store.getState());
    });
  }

  sayWhere = (at: Whereabouts) => this.socket.send({ type: "here", at });

  reconnect = () => this.socket.reconnect();

  dismiss(text: Rescued) {
    this.changeRescued((rescued) => without(rescued, text));
  }

  close() {
    clearTimeout(this.watchdog);
    this.socket.close();
    for (const file of this.documents) file.doc.destroy();
  }

  private get documents() {
    return Object.values(this.store.getState().documents);
  }

  private pathOf(id: string) {
    const marked = () => marks().find(({ file }) => file === id)?.path;
    return this.fileWithId(id)?.path || marked() || "untitled.lip";
  }

  private changeRescued(change: (rescued: Rescued[]) => Rescued[]) {
    changeRescued(this.projectId, change);
    this.store.setState(({ rescued }) => ({ rescued: change(rescued) }));
  }

  private linkChanged(link: Link, outage?: string) {
    for (const file of this.documents) {
      if (link === "online") void file.open();
      else if (link === "gone") void this.giveUp(file, "You no longer have this project.");
      else file.closed();
    }
    this.store.setState({ link, outage, peers: [] });
    this.reviewSaving();
    if (link === "online") void queries.invalidateQueries({ queryKey: ["list", this.projectId] });
  }

  private receive(event: ProjectEvent) {
    if (event.type === "project") return this.projectChanged(event.project);
    if (event.type === "peers") return this.peersChanged(event.you, event.moved, event.left);
    if (!("file" in event)) {
      return void queries.invalidateQueries({ queryKey: listKey(event.type, this.projectId) });
    }
    const file = this.store.getState().documents[event.file];
    if (!file) return;
    if (event.type === "opened") file.opened(event.update, event.state_vector);
    else if (event.type === "edited") file.edited(event.updates);
    else if (event.type === "saved") file.saved(event.serial);
    else if (event.type === "delayed") file.delay = event.message;
    else this.refused(file, event.code, event.message);
    this.reviewSaving();
  }

  private peersChanged(own: string, moved: Peer[], left: string[]) {
    const outdated = new Set([...left, ...moved.map(({ id }) => id)]);
    const still = this.store.getState().peers.filter(({ id }) => !outdated.has(id));
    this.store.setState({ peers: [...still, ...moved.filter(({ id }) => id !== own)] });
  }

  private projectChanged(project: Project) {
    const ids = new Set(project.files.map(({ id }) => id));
    for (const file of this.documents) {
      if (!ids.has(file.id)) void this.giveUp(file, "It was deleted.");
    }
    this.store.setState({ project });
    for (const { file, project: of } of marks())
      if (of === this.projectId && !this.givingUp.has(file)) this.open(file);
  }

  private refused(file: SharedFile, code: string, message: string) {
    const wasOpen = file.isOpen;
    file.closed();
    if (code === "out-of-sync") void file.open();
    else if (code === "not-found") void this.giveUp(file, message);
    else if (wasOpen && file.isUnsaved)
      void this.giveUp(file, message).then(() => this.open(file.id));
    else file.store.setState({ refusal: new Error(message) });
  }

  private async giveUp(file: SharedFile, reason: string) {
    const path = this.pathOf(file.id);
    this.givingUp.add(file.id);
    this.store.setState(({ documents: { [file.id]: _, ...documents } }) => ({ documents }));
    const text = await file.unsavedText();
    if (text !== null) {
      const lost = { path, text, reason };
      this.changeRescued((rescued) => [...without(rescued, lost), lost]);
    }
    await file.discard();
    this.givingUp.delete(file.id);
  }

  private reviewSaving() {
    const isUnsaved = this.documents.some((file) => file.isUnsaved);
    const delay = this.documents.find((file) => file.delay)?.delay ?? null;
    this.store.setState({ isUnsaved, delay });
    clearTimeout(this.watchdog);
    if (isUnsaved && !delay && this.store.getState().link === "online") {
      this.watchdog = window.setTimeout(this.reconnect, SILENCE_MS);
    }
  }
}
