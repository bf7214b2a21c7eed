import { expect, test } from "vitest";
import { hintAt } from "./hints";

const CHECKS = import.meta.glob<string>("../../../tutorial/*/start/check.avalla", {
  query: "?raw",
  import: "default",
  eager: true,
});

test("a hint is the nearest comment above, and ends with its paragraph", () => {
  const text = "// One\n// and two.\nstep\ncheck a;\n// Three.\ncheck b;\n\ncheck c;";
  expect([3, 4, 6, 8].map((line) => hintAt(text, line))).toEqual([
    "One and two.",
    "One and two.",
    "Three.",
    "",
  ]);
});

test("whatever can fail in a lesson has a hint", () => {
  const commands = Object.entries(CHECKS).flatMap(([path, text]) =>
    text
      .split("\n")
      .flatMap((command, index) =>
        /^(step|check|invariant)\b/.test(command)
          ? { path, command, hint: hintAt(text, index + 1) }
          : [],
      ),
  );
  expect(commands.length).toBeGreaterThan(30);
  expect(commands.filter(({ hint }) => !hint)).toEqual([]);
});
