import type { CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { syntaxTree } from "@codemirror/language";
import type { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { KEYWORDS, LEADING_KEYWORDS, LITERALS } from "./words";

const SIGNS = new Map(
  Object.entries({
    in: "∈",
    notin: "∉",
    subseteq: "⊆",
    cup: "∪",
    union: "∪",
    cap: "∩",
    intersect: "∩",
    and: "∧",
    land: "∧",
    wedge: "∧",
    or: "∨",
    lor: "∨",
    vee: "∨",
    not: "¬",
    neg: "¬",
    ne: "≠",
    neq: "≠",
    le: "≤",
    leq: "≤",
    ge: "≥",
    geq: "≥",
    gets: "←",
    leftarrow: "←",
    to: "→",
    rightarrow: "→",
    forall: "∀",
    exists: "∃",
    equiv: "≡",
  }),
);

const inNode = (state: EditorState, position: number, ...names: string[]) =>
  names.includes(syntaxTree(state).resolveInner(position, -1).name);

export function completeSigns(context: CompletionContext): CompletionResult | null {
  const typed = context.matchBefore(/\\[a-z]*/);
  if (!typed || inNode(context.state, context.pos, "string")) return null;
  const options = [...SIGNS].map(([name, sign]) => ({
    label: `\\${name}`,
    detail: sign,
    apply: sign,
  }));
  return { from: typed.from, options, validFor: /^\\[a-z]*$/ };
}

/** `\in` becomes `∈` as soon as something other than a letter follows it. */
export const signsWhileTyping = EditorView.inputHandler.of((view, from, to, text) => {
  if (from !== to || !/^[ ({[\d]$/.test(text) || inNode(view.state, from, "string")) return false;
  const name = /\\([a-z]+)$/.exec(view.state.sliceDoc(Math.max(0, from - 16), from))?.[1] ?? "";
  const sign = SIGNS.get(name);
  if (!sign) return false;
  const start = from - name.length - 1;
  view.dispatch({
    changes: { from: start, to, insert: sign + text },
    selection: { anchor: start + sign.length + text.length },
    userEvent: "input.type",
  });
  return true;
});

const NEARBY = 50_000;

/** Without the server: the language's words, and the names in the text around the cursor. */
export function completeWords(context: CompletionContext): CompletionResult | null {
  const { state, pos, explicit } = context;
  const typed = context.matchBefore(/\\?[A-Za-z_]\w*/);
  if (typed?.text.startsWith("\\") || inNode(state, pos, "string", "comment")) return null;
  if (!explicit && (typed?.text.length ?? 0) < 3) return null;
  const nearby = state.sliceDoc(Math.max(0, pos - NEARBY), pos + NEARBY);
  const names = nearby.replace(/\/\/.*|"[^"\n]*"/g, "").match(/[A-Za-z_]\w{2,}/g) ?? [];
  const labels = new Set([...names, ...KEYWORDS, ...LEADING_KEYWORDS, ...LITERALS]);
  const start = typed?.text ?? "";
  const options = [...labels].filter((label) => label !== start && label.startsWith(start));
  return { from: typed?.from ?? pos, options: options.map((label) => ({ label })) };
}
