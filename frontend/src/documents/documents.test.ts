import { afterEach, beforeEach, expect, test, vi } from "vitest";
import type { ProjectCommand, ProjectEvent } from "../api/types";
import { readRescued } from "./browserCopies";
import { ProjectConnection } from "./ProjectConnection";

const sockets = vi.hoisted(
  () => [] as { receive: (event: ProjectEvent) => void; sent: ProjectCommand[] }[],
);
vi.mock("../api/client", () => ({ queries: {}, UNREACHABLE: "" }));
vi.mock("../api/socket", () => ({
  Socket: class {
    readonly sent: ProjectCommand[] = [];
    constructor(_path: string, { onEvent }: { onEvent: (event: ProjectEvent) => void }) {
      sockets.push({ receive: onEvent, sent: this.sent });
    }
    send = (command: ProjectCommand) => this.sent.push(command);
  },
}));
vi.mock("y-indexeddb", () => ({
  IndexeddbPersistence: class {
    whenSynced = Promise.resolve();
    _storeUpdate() {}
    async clearData() {}
  },
}));

let room: number;

/** As in a browser, its entries are its own properties. */
class SmallStorage {
  [name: string]: unknown;
  getItem(name: string) {
    return this[name] ?? null;
  }
  setItem(name: string, value: string) {
    if (value.length > room) throw new DOMException("No room", "QuotaExceededError");
    this[name] = value;
  }
  removeItem(name: string) {
    delete this[name];
  }
}

beforeEach(() => {
  room = 1_000;
  vi.stubGlobal("localStorage", new SmallStorage());
});
afterEach(() => vi.unstubAllGlobals());

function openTab() {
  const connection = new ProjectConnection("lift");
  const socket = sockets.at(-1);
  if (!socket) throw new Error("The tab has no socket.");
  function type(file: string, text: string) {
    const shared = connection.open(file);
    socket?.receive({ type: "opened", file, update: "AAA=", state_vector: "AA==" });
    shared.text.insert(0, text);
  }
  const offered = () => connection.store.getState().rescued;
  async function lose(file: string, text: string) {
    type(file, text);
    socket?.receive({ type: "refused", file, code: "not-found", message: "It is gone." });
    await vi.waitFor(() => expect(offered().at(-1)?.text).toBe(text));
  }
  return { connection, sent: socket.sent, type, lose, offered };
}

const stored = () => readRescued("lift").map(({ text }) => text);

test("two tabs keep and discard their refused texts without losing each other's", async () => {
  const [one, other] = [openTab(), openTab()];
  await one.lose("a", "first");
  await other.lose("b", "second");
  expect(stored()).toEqual(["first", "second"]);
  for (const text of one.offered()) one.connection.dismiss(text);
  expect(stored()).toEqual(["second"]);
});

test("a browser without room keeps its earlier texts, offers the new one, and sends edits", async () => {
  const tab = openTab();
  await tab.lose("a", "first");
  room = 0;
  await tab.lose("b", "second");
  expect(stored()).toEqual(["first"]);
  expect(tab.offered().map(({ text }) => text)).toEqual(["first", "second"]);
  tab.type("c", "third");
  expect(tab.sent.at(-1)).toMatchObject({ type: "edit", file: "c" });
});
