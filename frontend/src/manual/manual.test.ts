import { expect, test } from "vitest";
import { addressOfLink } from "./addresses";
import { PAGES } from "./pages";
import { search, wordsOf } from "./search";
import { sectionsOf } from "./sections";

const LESSONS = import.meta.glob<string>("../../../tutorial/*/lesson.md", {
  query: "?raw",
  import: "default",
  eager: true,
});
const inRepository = (path: string) => path.replace("../../../", "");

test("a table of contents lists every page", () => {
  const files = Object.keys(import.meta.glob("../../../docs/**/*.md")).map(inRepository);
  expect(PAGES.map(({ path }) => path).sort()).toEqual(files.sort());
});

test("every link of the manual and the tutorial leads to a page, and to a heading on it", () => {
  const known = PAGES.flatMap(({ address, sections }) => [
    address,
    ...sections.map(({ anchor }) => `${address}#${anchor}`),
  ]);
  const lessons = Object.entries(LESSONS).map(([at, text]) => ({ path: inRepository(at), text }));
  const links = [...PAGES, ...lessons].flatMap(({ path, text }) =>
    [...text.replace(/^```.*?^```|`[^`\n]*`/gms, "").matchAll(/\]\(([^):]+)\)/g)].map(
      ([, link = ""]) => ({ path, address: addressOfLink(link, path) }),
    ),
  );
  expect(links.length).toBeGreaterThan(100);
  expect(links.filter(({ address }) => address && !known.includes(address))).toEqual([]);
});

test("headings get GitHub's anchors, and code has none", () => {
  const sections = sectionsOf("# `do` and more\n```\n# code\n```\n## A, b\n[x](y.md)\n## A, b");
  expect(sections.map(({ anchor, text }) => [anchor, text])).toEqual([
    ["do-and-more", "# code "],
    ["a-b", "x "],
    ["a-b-1", ""],
  ]);
});

test("a search needs every word, finds signs too, and prefers a heading", () => {
  const found = (query: string) => search(PAGES, wordsOf(query));
  expect(found("Suspended MOVES")[0]?.section.anchor).toBe("suspended-moves");
  expect(found("--junit")[0]?.excerpt).toContain("--junit");
  expect(found("clash xylophone")).toEqual([]);
});
