import readme from "../../../README.md?raw";
import { addressOf, follow } from "./addresses";
import { type Section, sectionsOf } from "./sections";

const TEXTS = import.meta.glob<string>("../../../docs/**/*.md", {
  query: "?raw",
  import: "default",
  eager: true,
});

export interface Page {
  /** In the repository. */
  path: string;
  address: string;
  title: string;
  topic: string;
  text: string;
  sections: Section[];
  /** It is listed by another page, not by the README. */
  isPart: boolean;
}

const textOf = (path: string) => TEXTS[`../../../${path}`];

/** The pages that a table of contents lists, each followed by those that it lists itself. */
function listedIn(from: string, contents: string): Page[] {
  const rows = contents.matchAll(/^\| \[(.+?)\]\(([^)#]+\.md)\) \| (.*?) \|$/gm);
  return [...rows].flatMap(([, title = "", link = "", topic = ""]) => {
    const { path } = follow(link, from);
    const text = textOf(path);
    if (text === undefined) return [];
    const page = { path, address: addressOf(path), title, topic, text, sections: sectionsOf(text) };
    const parts = path.endsWith("/README.md") ? listedIn(path, text) : [];
    return [{ ...page, isPart: from !== "README.md" }, ...parts];
  });
}

/** A page that two tables list stands where it comes first. */
export const PAGES = listedIn("README.md", readme).filter(
  (page, index, all) => all.findIndex(({ path }) => path === page.path) === index,
);
