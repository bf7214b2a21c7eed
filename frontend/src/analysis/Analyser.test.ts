import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { createStore } from "zustand";
import type { FileInfo } from "../api/types";
import type { ProjectConnection } from "../documents/ProjectConnection";
import { consultQuietly } from "../language/consult";
import type { Selection } from "../workbench/Selection";
import { Analyser } from "./Analyser";

vi.mock("../language/consult", () => ({ consultQuietly: vi.fn() }));
vi.mock("../api/client", () => ({}));

beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

/** When checks begin, if there is a key every 50 ms for a second and a check takes that long. */
async function startsOfChecks(checkMs: number) {
  const starts: number[] = [];
  vi.mocked(consultQuietly).mockImplementation(() => {
    starts.push(Date.now());
    return new Promise((answer) => setTimeout(() => answer({ problems: [] }), checkMs));
  });
  const connection = { store: createStore(() => ({ revision: 0 })) } as unknown;
  const selection = { store: createStore(() => ({})) } as unknown;
  const analyser = new Analyser(connection as ProjectConnection, selection as Selection);
  for (let key = 0; key < 20; key++) {
    void analyser.typed({ id: "1", path: "main.lip" } as FileInfo);
    await vi.advanceTimersByTimeAsync(50);
  }
  await vi.runAllTimersAsync();
  return starts;
}

test("a quick server checks every key at once", async () => {
  expect(await startsOfChecks(40)).toEqual(Array.from({ length: 20 }, (_, key) => 50 * key));
});

test("a slow one gets a pause after each check, and still the last key", async () => {
  expect(await startsOfChecks(210)).toEqual([0, 650, 1300]);
});

test("no pause is longer than two seconds", async () => {
  expect(await startsOfChecks(5000)).toEqual([0, 7000]);
});
