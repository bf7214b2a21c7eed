/** A heading, with the text up to the next one. */
export interface Section {
  title: string;
  level: number;
  /** The one that GitHub gives it, so that the same links work here and there. */
  anchor: string;
  line: number;
  /** Without Markdown's signs. */
  text: string;
}

const plain = (line: string) =>
  line
    .replace(/!?\[([^\]]*)\]\([^)]*\)/g, "$1")
    .replace(/\*+(\w[\w ]*)\*+/g, "$1")
    .replace(/^\|[-| :]+\|$|`|\*\*|^\| | \|$/g, "")
    .replaceAll(" | ", " · ");

export function sectionsOf(markdown: string): Section[] {
  const sections: Section[] = [];
  const seen = new Map<string, number>();
  let isCode = false;
  for (const [index, line] of markdown.split("\n").entries()) {
    const [, marks, heading] = (!isCode && /^(#+) (.*)/.exec(line)) || [];
    const last = sections.at(-1);
    if (line.startsWith("```")) isCode = !isCode;
    else if (marks && heading) {
      const title = plain(heading);
      const slug = title
        .toLowerCase()
        .replace(/[^\p{L}\p{N} _-]/gu, "")
        .replaceAll(" ", "-");
      const repeats = seen.get(slug) ?? 0;
      seen.set(slug, repeats + 1);
      const anchor = repeats ? `${slug}-${repeats}` : slug;
      sections.push({ title, level: marks.length, anchor, line: index + 1, text: "" });
    } else if (last && line.trim()) last.text += `${(isCode ? line : plain(line)).trim()} `;
  }
  return sections;
}
