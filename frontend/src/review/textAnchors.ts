import type * as Y from "yjs";
import type { Anchor } from "../api/types";
import { offsetOf, pointAt } from "../documents/points";

export type TextAnchor = Extract<Anchor, { kind: "text" }>;

const LONGEST_QUOTE = 500;

function onlyPlaceOf(quote: string, whole: string) {
  const first = whole.indexOf(quote);
  return first >= 0 && first === whole.lastIndexOf(quote) ? first : null;
}

/** What is typed inside the range joins it. What is typed at its ends does not. */
export function anchorAt(text: Y.Text, file: string, from: number, to: number): TextAnchor {
  const whole = text.toString();
  const start = whole.slice(from, Math.min(to, from + 2 * LONGEST_QUOTE));
  const quote = [...start].slice(0, LONGEST_QUOTE).join("");
  const points = { start: pointAt(text, from), end: pointAt(text, to, true) };
  return { kind: "text", file, ...points, quote, was_unique: onlyPlaceOf(quote, whole) !== null };
}

/** Where the range is now. It is empty if its text was deleted, and null if it is not known. */
export function rangeOfAnchor(text: Y.Text, { start, end, quote, was_unique }: TextAnchor) {
  const from = offsetOf(text, start);
  const to = offsetOf(text, end);
  if (from === null || to === null) return null;
  if (from < to) return { from, to };
  // Text that is moved, restored or brought back by undo is new text to Yjs.
  const whole = text.toString();
  const near = whole.indexOf(quote, from - quote.length);
  const found = near >= 0 && near <= from ? near : was_unique ? onlyPlaceOf(quote, whole) : null;
  return found === null ? { from, to: from } : { from: found, to: found + quote.length };
}
