import { fromBase64, toBase64 } from "lib0/buffer";
import { IndexeddbPersistence } from "y-indexeddb";
import * as Y from "yjs";
import { createStore } from "zustand";
import type { ProjectCommand } from "../api/types";
import { copyName, markName, marks, setMark } from "./browserCopies";

const FROM_SERVER = Symbol("server");
const BROWSER_COPY_TIMEOUT_MS = 1_000;

const decode = (text: string) => fromBase64(text.replaceAll("-", "+").replaceAll("_", "/"));

interface Channel {
  send: (command: ProjectCommand) => void;
  path: () => string;
  nextSerial: () => number;
  mayEdit: () => boolean;
  onText: () => void;
  onSaving: () => void;
}

/** One file's Yjs document, kept in this browser and in step with the server. */
export class SharedFile {
  readonly doc = new Y.Doc();
  readonly text = this.doc.getText("text");
  readonly undoManager = new Y.UndoManager(this.text, { trackedOrigins: new Set() });
  readonly store = createStore(() => ({ hasText: false, refusal: null as Error | null }));
  isUnsaved: boolean;
  /** Why the server cannot store the edits just now. */
  delay: string | null = null;
  isOpen = false;
  private lastSent = 0;
  /** Marks left by earlier visits. Their edits are in the browser's copy, and so are sent from here. */
  private readonly inherited: string[];
  private readonly browserCopy: IndexeddbPersistence;
  private readonly browserCopyRead: Promise<unknown>;

  constructor(
    private readonly project: string,
    readonly id: string,
    private readonly channel: Channel,
  ) {
    this.inherited = marks().flatMap(({ name, file }) => (file === id ? [name] : []));
    this.isUnsaved = this.inherited.length > 0;
    this.doc.on("update", this.changed);
    this.browserCopy = new IndexeddbPersistence(copyName(project, id), this.doc);
    // Where the browser refuses storage, `whenSynced` never settles.
    const patience = new Promise((resolve) => setTimeout(resolve, BROWSER_COPY_TIMEOUT_MS));
    this.browserCopyRead = Promise.race([this.browserCopy.whenSynced, patience]);
  }

  async open() {
    await this.browserCopyRead;
    if (this.doc.isDestroyed) return;
    this.isOpen = false;
    this.store.setState({ refusal: null });
    const state_vector = toBase64(Y.encodeStateVector(this.doc));
    this.channel.send({ type: "open", file: this.id, state_vector });
  }

  opened(update: string, stateVector: string) {
    if (this.store.getState().hasText) this.edited([update]);
    else this.fill(decode(update));
    this.isOpen = true;
    this.store.setState({ hasText: true });
    // Edits from before a right was lost are sent too: their refusal gives them back as text.
    if (!this.channel.mayEdit() && !this.isUnsaved) return;
    this.sendEdit(Y.encodeStateAsUpdate(this.doc, decode(stateVector)));
  }

  edited(updates: string[]) {
    this.doc.transact(() => {
      for (const update of updates) Y.applyUpdate(this.doc, decode(update));
    }, FROM_SERVER);
  }

  saved(serial: number) {
    this.delay = null;
    // Edits made while the file was not open have no serial yet.
    if (this.isOpen && serial >= this.lastSent) this.setUnsaved(false);
  }

  closed() {
    this.isOpen = false;
    this.delay = null;
  }

  /** The text with all that earlier visits typed, if some of it is not saved. */
  async unsavedText() {
    if (!this.isUnsaved) return null;
    if (this.inherited.length > 0) await this.browserCopy.whenSynced;
    return this.text.toString();
  }

  /** Forgets this browser's copy too. */
  async discard() {
    this.setUnsaved(false);
    const cleared = this.browserCopy.clearData();
    this.doc.destroy();
    await cleared;
  }

  /** For its listeners Yjs would encode the whole history again, which adds a fifth to the wait. */
  private fill(history: Uint8Array) {
    const listeners = [this.changed, this.browserCopy._storeUpdate];
    for (const listener of listeners) this.doc.off("update", listener);
    Y.applyUpdate(this.doc, history, FROM_SERVER);
    for (const listener of listeners) {
      this.doc.on("update", listener);
      listener(history, FROM_SERVER);
    }
  }

  private readonly changed = (update: Uint8Array, origin: unknown) => {
    this.store.setState({ hasText: true });
    const isStoredCopy = origin === this.browserCopy && !this.isOpen;
    if (origin !== FROM_SERVER && !isStoredCopy) {
      this.setUnsaved(true);
      if (this.isOpen) this.sendEdit(update);
    }
    this.channel.onText();
  };

  private sendEdit(update: Uint8Array) {
    const serial = this.channel.nextSerial();
    this.lastSent = serial;
    this.channel.send({ type: "edit", file: this.id, serial, update: toBase64(update) });
  }

  private setUnsaved(isUnsaved: boolean) {
    if (isUnsaved === this.isUnsaved) return;
    this.isUnsaved = isUnsaved;
    const own = markName(this.id, this.doc.clientID);
    if (isUnsaved) setMark(own, this.project, this.channel.path());
    else for (const mark of [own, ...this.inherited.splice(0)]) localStorage.removeItem(mark);
    this.channel.onSaving();
  }
}
