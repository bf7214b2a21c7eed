import { expect, test } from "vitest";
import { matchesKey, spellKey } from "./keys";

const none = { ctrlKey: false, metaKey: false, shiftKey: false, altKey: false };

test("Mod is ⌘ on a Mac and Ctrl elsewhere", () => {
  const press = { ...none, key: "k", metaKey: true };
  expect([matchesKey("Mod-k", press, true), matchesKey("Mod-k", press, false)]).toEqual([
    true,
    false,
  ]);
  expect([spellKey("Mod-k", true), spellKey("Mod-k", false)]).toEqual(["⌘ K", "Ctrl K"]);
});

test("a further modifier makes it another key", () => {
  expect(matchesKey("F5", { ...none, key: "F5", shiftKey: true })).toBe(false);
});
