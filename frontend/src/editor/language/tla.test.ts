import { ensureSyntaxTree } from "@codemirror/language";
import { EditorState } from "@codemirror/state";
import { expect, test } from "vitest";
import { languageFor } from ".";

function wordsWith(tag: string, path: string, doc: string) {
  const state = EditorState.create({ doc, extensions: languageFor(path) });
  const found: string[] = [];
  ensureSyntaxTree(state, doc.length, 60_000)?.iterate({
    enter: (node) => void (node.name === tag && found.push(doc.slice(node.from, node.to))),
  });
  return found;
}

const MODULE = `while IF this is prose
---- MODULE M ----
(* a comment (* nested *) with IF
--algorithm A { { Start: await r.end; (* skip *) x := 1 \\* goto
} } *)
while == IF TRUE THEN 1 ELSE 2
====
IF`;

test("the algorithm is code inside its comment, and its words are keywords only there", () => {
  expect(wordsWith("keyword", "M.tla", MODULE).join(" ")).toBe(
    "MODULE --algorithm await IF THEN ELSE",
  );
  expect(wordsWith("variableName.definition", "M.tla", MODULE)).toEqual(["Start", "while"]);
});

test("a configuration has keywords of its own", () => {
  const keywords = wordsWith("keyword", "M.cfg", "INVARIANT Safe \\* VIEW\nCONSTANT N = 3");
  expect(keywords).toEqual(["INVARIANT", "CONSTANT"]);
});

test("an empty tuple holds no temporal sign", () => {
  const text = "---- MODULE M ----\nA == <<>>\nB == <>A\n====";
  expect(wordsWith("keyword", "M.tla", text)).toEqual(["MODULE", "<>"]);
});
