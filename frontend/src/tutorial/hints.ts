/** What a scenario's author says of a line: the last comment above it in its paragraph. */
export function hintAt(scenario: string, line: number) {
  const above = scenario.split("\n").slice(0, line - 1);
  const paragraph = above.slice(above.findLastIndex((text) => text.trim() === "") + 1);
  const comment =
    paragraph
      .join("\n")
      .match(/(?:^\/\/.*\n?)+/gm)
      ?.at(-1) ?? "";
  return comment.replace(/\s*^\/\/ */gm, " ").trim();
}
