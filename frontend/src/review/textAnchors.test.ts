import { expect, test } from "vitest";
import * as Y from "yjs";
import { anchorAt, rangeOfAnchor } from "./textAnchors";

function commented(whole: string, part: string) {
  const text = new Y.Doc().getText("text");
  text.insert(0, whole);
  const from = whole.indexOf(part);
  const anchor = anchorAt(text, "file", from, from + part.length);
  const shown = () => {
    const { from, to } = rangeOfAnchor(text, anchor) as { from: number; to: number };
    const now = text.toString();
    return `${now.slice(0, from)}[${now.slice(from, to)}]${now.slice(to)}`;
  };
  return { text, anchor, shown };
}

test("a range takes in what is typed inside it, and not at its ends", () => {
  const { text, shown } = commented("😀 x ∈ S;", "x ∈ S");
  text.insert(8, ">");
  text.insert(4, "y");
  text.insert(3, "<");
  expect(shown()).toBe("😀 <[xy ∈ S]>;");
});

test("a range finds its text again after undo, but not a mere lookalike", () => {
  const { text, shown } = commented("a tries b tries c tries", "tries");
  text.delete(2, 5);
  expect(shown()).toBe("a [] b tries c tries");
  text.insert(2, "tries");
  expect(shown()).toBe("a [tries] b tries c tries");
  text.delete(2, 13);
  expect(shown()).toBe("a [] c tries");
});

test("a range follows a text that was the only one of its kind, when that is moved", () => {
  const { text, shown } = commented("a tries b c", "tries");
  text.delete(2, 6);
  text.insert(5, " tries");
  expect(shown()).toBe("a b c [tries]");
});

test("a damaged or foreign point is nowhere, and adds nothing to the document", () => {
  const { text, anchor } = commented("abc", "b");
  for (const start of ["AA==", "////", "AQF4AA==", commented("abc", "b").anchor.start]) {
    expect(rangeOfAnchor(text, { ...anchor, start })).toBeNull();
  }
  expect([...(text.doc as Y.Doc).share.keys()]).toEqual(["text"]);
});
