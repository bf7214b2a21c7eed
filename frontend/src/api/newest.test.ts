import { expect, test, vi } from "vitest";
import { Newest } from "./newest";

test("wishes made during a request collapse into the newest", async () => {
  const load = vi.fn(async (step: number) => step * 10);
  const newest = new Newest(load);
  for (const step of [1, 2, 3, 4]) newest.want(step);
  await vi.waitFor(() => expect(newest.store.getState().loaded?.result).toBe(40));
  expect(load.mock.calls).toEqual([[1], [4]]);
});

test("what was on its way when it was cleared is never shown", async () => {
  const newest = new Newest(async (run: string) => run);
  const shown: unknown[] = [];
  newest.store.subscribe(({ loaded }) => loaded && shown.push(loaded.result));
  newest.want("old");
  newest.clear();
  newest.want("new");
  await vi.waitFor(() => expect(shown).toEqual(["new"]));
});
