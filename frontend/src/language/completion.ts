import {
  type Completion,
  type CompletionContext,
  type CompletionResult,
  snippet,
} from "@codemirror/autocomplete";
import { completeWords } from "../editor/language/completion";
import { offsetAt } from "../editor/positions";
import { IN_ADDRESS } from "../registry/completion";
import { proseElement } from "../ui/Prose";
import type { Workbench } from "../workbench/Workbench";
import { consultQuietly, cursorIn } from "./consult";

const WORD = /\\?\$?[\p{L}\p{M}\p{N}_]*/u;
const WHOLE_WORD = /^\$?[\p{L}\p{M}\p{N}_]*$/u;
/** Places after which so little can follow that it is shown before a letter is typed. */
const NARROW = /(\b(to|accept|goto|call|as|use|set|from|extend) +|\| *\[?)[\p{L}_]?$/u;
const AT_PATH = /^\s*(import|load|EXTENDS) +[^\s"]*$/;
const BOOSTS: Record<string, number> = { variable: 3, parameter: 3, snippet: 1, keyword: 0 };

export async function complete(
  { connection }: Workbench,
  path: string,
  context: CompletionContext,
): Promise<CompletionResult | null> {
  const typed = context.matchBefore(WORD)?.text ?? "";
  const isWanted = context.explicit || typed.length > 1 || typed === "$";
  const isNarrow = context.matchBefore(NARROW) || context.matchBefore(AT_PATH);
  // An address has a source of its own, which also knows the registry.
  if (context.matchBefore(IN_ADDRESS)) return null;
  if (/^[\\\d]/.test(typed) || !(isWanted || isNarrow)) return null;
  const cursor = cursorIn(path, context.state, context.pos);
  const reply = await consultQuietly(connection, { type: "complete", ...cursor });
  if (!reply) return completeWords(context);
  const { replaces, suggestions, is_specific } = reply;
  if (!isWanted && !is_specific) return null;

  const options = suggestions.map<Completion>(({ label, kind, detail, doc, template }, rank) => {
    const isSnippet = kind === "snippet";
    const info = isSnippet ? `\`${detail}\`` : doc;
    return {
      label,
      detail: isSnippet || !detail ? kind : detail,
      info: info ? () => proseElement(info) : undefined,
      apply: template ? snippet(template) : undefined,
      boost: is_specific
        ? -Math.min(rank, 99)
        : (BOOSTS[kind] ?? (/library|type/.test(kind) ? -1 : 2)),
    };
  });
  const from = offsetAt(context.state.doc, replaces.line, replaces.column);
  if (context.explicit) return { from, options, validFor: WHOLE_WORD };

  // Unasked, it offers only what would add to the word, so that a finished one frees the arrows.
  function narrowed({ state, pos }: CompletionContext): CompletionResult | null {
    const word = state.sliceDoc(from, pos);
    if (!WHOLE_WORD.test(word) && !context.matchBefore(AT_PATH)) return null;
    const adds = ({ label, apply }: Completion) =>
      label.toLowerCase().startsWith(word.toLowerCase()) && (label !== word || apply !== undefined);
    const update: CompletionResult["update"] = (_result, start, _end, now) =>
      start === from ? narrowed(now) : null;
    return { from, options: options.filter(adds), update };
  }
  return narrowed(context);
}
