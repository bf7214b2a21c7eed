import type { StringStream } from "@codemirror/language";

const HEADING =
  /^(ENVIRONMENT|USER-DEFINED +TYPES|RESOURCES|INVARIANTS|RULES|(MAIN|SUB|FUNCTION) +MACHINE|((MONITORED|CONTROLLED|INPUT) +)?VARIABLES|OUTPUT +VARIABLE) *:(?!=)/;
const NAME = /^[\p{L}_][\p{L}\p{N}_]*/u;
const KEYWORDS = new Set("if then else skip const and or not implies".split(" "));
const LITERALS = new Set(["True", "False", "true", "false", "next", "now"]);
const TYPES = new Set(["Integer", "Float", "Boolean"]);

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
  if (state.inComment || stream.match("/*")) {
    state.inComment = !stream.match(/^.*?\*\//);
    if (state.inComment) stream.skipToEnd();
    return "comment";
  }
  if (stream.match(/^\/\/.*/)) return "comment";
  const { expects } = state;
  state.expects = null;
  if (expects === "title" && stream.match(/^((?!\/[/*])[^{])+/)) return "string";
  if (stream.match(HEADING)) {
    state.inRules = stream.current().startsWith("RULES");
    state.expects = stream.current().includes("MACHINE") ? "machine" : null;
    return "keyword";
  }
  if (stream.match(/^\d+(\.\d+)?/)) return "number";
  if (!stream.match(NAME)) {
    stream.match(/^./u) || stream.next();
    return null;
  }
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
