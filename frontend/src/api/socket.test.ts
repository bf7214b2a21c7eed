import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { type Link, Socket } from "./socket";

interface Opened {
  onmessage: (event: { data: string }) => void;
  onclose: (event: { code: number }) => void;
}

const MINUTE_MS = 60_000;

beforeEach(() => void vi.useFakeTimers());

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

/** A socket that was online, and has just lost its server. */
function cutOff(answer: () => Promise<{ status: number }>) {
  const opened: Opened[] = [];
  const links: Link[] = [];
  vi.stubGlobal("window", { setTimeout, addEventListener() {} });
  vi.stubGlobal("location", { origin: "http://lipari.test" });
  vi.stubGlobal("fetch", answer);
  vi.stubGlobal("WebSocket", function (this: Opened) {
    opened.push(Object.assign(this, { close() {} }));
  });
  const socket = new Socket("/socket", { onEvent() {}, onLink: (link) => links.push(link) });
  opened[0]?.onmessage({ data: "{}" });
  opened[0]?.onclose({ code: 1006 });
  return { socket, opened, links };
}

test.each([
  ["refuses", () => Promise.reject(new TypeError())],
  ["is silent", () => new Promise<never>(() => {})],
  ["is gone from behind its proxy", async () => ({ status: 502 })],
])("no websocket is opened while the server %s", async (_, outage) => {
  let isBack = false;
  // A proxy may keep the probe to itself, and that is an answer too.
  const { socket, opened, links } = cutOff(async () => (isBack ? { status: 404 } : outage()));
  await vi.advanceTimersByTimeAsync(MINUTE_MS);
  expect([opened.length, links.at(-1)]).toEqual([1, "offline"]);

  isBack = true;
  socket.reconnect();
  await vi.advanceTimersByTimeAsync(0);
  opened[1]?.onmessage({ data: "{}" });
  await vi.advanceTimersByTimeAsync(MINUTE_MS);
  expect([opened.length, links.at(-1)]).toEqual([2, "online"]);
});

test("an answer that comes after the socket was closed opens nothing", async () => {
  const { socket, opened } = cutOff(async () => ({ status: 200 }));
  socket.reconnect();
  socket.close();
  await vi.advanceTimersByTimeAsync(MINUTE_MS);
  expect(opened).toHaveLength(1);
});
