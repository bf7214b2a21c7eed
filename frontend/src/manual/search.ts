import type { Page } from "./pages";
import type { Section } from "./sections";

const LETTERS_BEFORE = 50;
const LETTERS_SHOWN = 200;

export interface Hit {
  page: Page;
  section: Section;
  excerpt: string;
}

export const wordsOf = (query: string) => query.toLowerCase().split(/\s+/).filter(Boolean);

const occurrences = (text: string, word: string) => text.toLowerCase().split(word).length - 1;

/** Zero unless each word is there. Words are matched as typed, since `:=` and `--runs` are words too. */
function score(page: Page, { title, text }: Section, words: string[]) {
  const each = words.map(
    (word) =>
      10 * Math.min(occurrences(title, word), 1) +
      3 * Math.min(occurrences(page.title, word), 1) +
      Math.log2(1 + occurrences(text, word)),
  );
  if (each.includes(0)) return 0;
  const phrase = words.join(" ");
  const bonus = title.toLowerCase() === phrase ? 10 : Math.min(occurrences(text, phrase), 1) * 3;
  return each.reduce((sum, part) => sum + part, bonus);
}

function excerpt(text: string, words: string[]) {
  const places = [words.join(" "), ...words].map((word) => text.toLowerCase().indexOf(word));
  const found = places.find((place) => place >= 0) ?? 0;
  const start = found > LETTERS_BEFORE ? text.lastIndexOf(" ", found - LETTERS_BEFORE) + 1 : 0;
  const end = text.indexOf(" ", start + LETTERS_SHOWN);
  const isWhole = end < 0 || end === text.length - 1;
  return `${start ? "… " : ""}${isWhole ? text.slice(start) : `${text.slice(start, end)} …`}`;
}

/** The best first. */
export function search(pages: Page[], words: string[]): Hit[] {
  return pages
    .flatMap((page) => page.sections.map((section) => ({ page, section })))
    .map((hit) => ({ ...hit, score: score(hit.page, hit.section, words) }))
    .filter((hit) => hit.score > 0)
    .sort((one, other) => other.score - one.score)
    .map(({ page, section }) => ({ page, section, excerpt: excerpt(section.text, words) }));
}
