import type { StringStream } from "@codemirror/language";
import { eatComment, NAME, plainCharacter, words } from "./lexing";

const HEADING =
  /^(ENVIRONMENT|USER-DEFINED +TYPES|RESOURCES|INVARIANTS|RULES|(MAIN|SUB|FUNCTION) +MACHINE|((MONITORED|CONTROLLED|INPUT) +)?VARIABLES|OUTPUT +VARIABLE) *:(?!=)/;
const KEYWORDS = words("if then else skip const and or not implies");
const LITERALS = words("True False true false next now");
const TYPES = words("Integer Float Boolean");

export interface TimedState {
  inComment: boolean;
  inRules: boolean;
  /** What the next token is, if the last one tells. */
  expects: "machine" | "title" | null;
}

export const timedState = (): TimedState => ({ inComment: false, inRules: false, expects: null });

/** The next token's highlighting tag, in a `.tasm` file. */
export function timedToken(stream: StringStream, state: TimedState): string | null {
  if (stream.sol() && state.expects === "title") state.expects = null;
  if (stream.eatSpace()) return null;
  if (eatComment(stream, state)) return "comment";
  const { expects } = state;
  state.expects = null;
  if (expects === "title" && stream.match(/^((?!\/[/*])[^{])+/)) return "string";
  if (stream.match(HEADING)) {
    state.inRules = stream.current().startsWith("RULES");
    state.expects = stream.current().includes("MACHINE") ? "machine" : null;
    return "keyword";
  }
  if (stream.match(/^\d+(\.\d+)?/)) return "number";
  if (!stream.match(NAME)) return plainCharacter(stream);
  const word = stream.current();
  if (stream.match(/^\s*:(?!=)/)) {
    state.expects = state.inRules ? "title" : null;
    return "variableName.definition";
  }
  if (expects === "machine") return "variableName.definition";
  if (KEYWORDS.has(word)) return "keyword";
  if (LITERALS.has(word)) return "atom";
  return TYPES.has(word) ? "typeName" : "variableName";
}
