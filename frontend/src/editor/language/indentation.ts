import { countColumn, type Text } from "@codemirror/state";
import { CLOSING_WORDS } from "./words";

const ENDS_OPEN =
  /([=≡:{[(→]|->|\b(then|else|do|with|of|in|is|par|seq|seqblock|iterate|try|ifnone))$/;
const BLOCK_HEADING = /^(do|perform)\b(?!.*(:=|\b(doend|enddo|end|skip)$))/;
/** Each word that goes on with a rule above it, and how that rule starts. */
const CONTINUED = new Map([
  ["else", /^\s*(else\s+)?if\b/],
  ["ifnone", /^\s*choose\b/],
  ["catch", /^\s*try\b/],
]);

const withoutComment = (line: string) =>
  line.replace(/("(?:\\.|[^"\\])*")|\/\/.*/g, (_, text) => text ?? "").trim();

const depth = (line: string, tabSize: number) =>
  countColumn(line, tabSize, Math.max(0, line.search(/\S/)));

function opensBlock(line: string) {
  const code = withoutComment(line);
  return ENDS_OPEN.test(code) || BLOCK_HEADING.test(code);
}

interface Surroundings {
  /** The lines above, nearest first. */
  above: Iterable<string>;
  /** The line to indent, with the indentation that it has now. */
  line: string;
  unit: number;
  tabSize: number;
}

/**
 * The column for a line. Indentation carries meaning, so `else` and closing words move out only
 * from where they stand: one that the writer has already aligned with an outer block stays there.
 */
export function indentation({ above, line, unit, tabSize }: Surroundings) {
  const code = line.trim();
  const continued = CONTINUED.get(/^\w*/.exec(code)?.[0] ?? "");
  const closes = CLOSING_WORDS.test(code) || /^[}\])]/.test(code);
  const ownDepth = depth(line, tabSize);
  let enclosing = Number.POSITIVE_INFINITY;
  for (const earlier of above) {
    if (earlier.trim() === "") continue;
    const column = depth(earlier, tabSize);
    if (!continued && !closes) return column + (opensBlock(earlier) ? unit : 0);
    if (column >= enclosing) continue;
    enclosing = column;
    const fits = continued ? continued.test(earlier) : opensBlock(earlier);
    if (fits && column <= ownDepth) return column;
    if (column === 0) break;
  }
  return continued || closes ? ownDepth : 0;
}

/** A line folds the deeper lines under it. */
export function foldByIndentation(doc: Text, lineStart: number, tabSize: number) {
  const heading = doc.lineAt(lineStart);
  if (heading.text.trim() === "") return null;
  const column = depth(heading.text, tabSize);
  let end = heading.to;
  for (let number = heading.number + 1; number <= doc.lines; number++) {
    const line = doc.line(number);
    if (line.text.trim() === "") continue;
    if (depth(line.text, tabSize) <= column) break;
    end = line.to;
  }
  return end > heading.to ? { from: heading.to, to: end } : null;
}
