import { insertNewlineAndIndent } from "@codemirror/commands";
import { ensureSyntaxTree, indentOnInput, indentUnit } from "@codemirror/language";
import { EditorState, type Transaction } from "@codemirror/state";
import { expect, test } from "vitest";
import { languageFor } from ".";

function stateOf(doc: string) {
  const extensions = [languageFor("main.lip"), indentUnit.of("  "), indentOnInput()];
  return EditorState.create({ doc, selection: { anchor: doc.length }, extensions });
}

/** Types as a person does, with Enter for each line end. */
function typed(text: string) {
  let state = stateOf("");
  const dispatch = (done: Transaction) => {
    state = done.state;
  };
  for (const letter of text) {
    if (letter === "\n") insertNewlineAndIndent({ state, dispatch });
    else state = state.update(state.replaceSelection(letter), { userEvent: "input.type" }).state;
  }
  return state.doc.toString();
}

function tagged(doc: string, tag: string) {
  const words: string[] = [];
  ensureSyntaxTree(stateOf(doc), doc.length, 60_000)?.iterate({
    enter: ({ name, from, to }) => void (name === tag && words.push(doc.slice(from, to))),
  });
  return words;
}

test.each([
  "rule Main =\n  x := 1\n  y := 2",
  "Main ≡\n  forall x ∈ S do // each\n    f(x) := 0",
  "rule Main =\n  do in sequence\n    x := 1",
  "rule Main =\n  if a then x := 1\n  y := 2",
  "rule Main =\n  if a then\n    x := 1\n  else\n    x := 2",
  "rule Main =\n  if a then\n    x := 1\n  else if b then\n    x := 2\n  else x := 3",
  "rule Main =\n  par\n    x := 1\n  endpar",
  "rule Main =\n  choose n in S do\n    x := n\n  ifnone\n    x := 0",
  "rule Main =\n  try\n    x := 1\n    catcher := 2\n  catch x skip",
  "rule Main =\n  x := 1\n  elsewhere := 2\n  endpoint := 3",
  'rule Main =\n  print "a // b then"\n  skip',
])("typing without indentation gives %j", (expected) => {
  expect(typed(expected.replace(/^ +/gm, ""))).toBe(expected);
});

test("an `else` that was aligned with an outer `if` stays there", () => {
  const state = stateOf("if a then\n  if b then\n    skip\nelse");
  const after = state.update(state.replaceSelection(" "), { userEvent: "input.type" }).state;
  expect(after.doc.line(4).text).toBe("else ");
});

test("words of the extensions are keywords only where they could be", () => {
  expect(tagged("match data with", "keyword")).toEqual(["match", "with"]);
  expect(tagged("match := reset + sequence", "keyword")).toEqual([]);
  expect(tagged("do in sequence", "keyword")).toEqual(["do", "in", "sequence"]);
});

test("comments span lines, and strings hide comment signs", () => {
  expect(tagged("/* if\nthen */ else", "keyword")).toEqual(["else"]);
  expect(tagged('print "a // \\" b" + “c”', "string")).toEqual(['"a // \\" b"', "“c”"]);
});

test("only an invariant with a name declares one", () => {
  const text = "invariant level < 3\ninvariant Low: level < 3";
  expect(tagged(text, "variableName.definition")).toEqual(["Low"]);
});
