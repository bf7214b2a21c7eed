import { StreamLanguage, type StringStream } from "@codemirror/language";
import { plainCharacter, words } from "./lexing";

const TLA_KEYWORDS = words(`
  ASSUME ASSUMPTION AXIOM BY CASE CHOOSE CONSTANT CONSTANTS COROLLARY DEF DEFINE DEFS DOMAIN ELSE
  ENABLED EXCEPT EXTENDS IF IN INSTANCE LAMBDA LEMMA LET LOCAL MODULE NEW OBVIOUS OMITTED OTHER
  PROOF PROPOSITION PROVE QED RECURSIVE SUBSET SUFFICES THEN THEOREM UNCHANGED UNION VARIABLE
  VARIABLES WITH
`);

const PLUSCAL_KEYWORDS = words(`
  algorithm assert await begin call define do either else elsif end fair goto if macro or print
  procedure process return skip then variable variables when while with
`);

const CONFIGURATION_KEYWORDS = words(`
  ACTION_CONSTRAINT ACTION_CONSTRAINTS ALIAS CHECK_DEADLOCK CONSTANT CONSTANTS CONSTRAINT CONSTRAINTS
  INIT INVARIANT INVARIANTS NEXT POSTCONDITION PROPERTIES PROPERTY SPECIFICATION SYMMETRY VIEW
`);

const LITERALS = words("TRUE FALSE BOOLEAN STRING self");
const ALGORITHM = /^--(fair\s+)?algorithm\b/;

export interface TlaState {
  isConfiguration: boolean;
  /** How many comments are open. */
  depth: number;
  /** The depth at which the algorithm is code, although it stands in a comment. */
  algorithmDepth: number | null;
  /** Before the module's header and after its end, all text is prose. */
  isOutside: boolean;
}

const startState = (isConfiguration: boolean): TlaState => ({
  isConfiguration,
  depth: 0,
  algorithmDepth: null,
  isOutside: !isConfiguration,
});

/** The next token's highlighting tag, in a `.tla` or a `.cfg` file. */
function token(stream: StringStream, state: TlaState): string | null {
  if (stream.eatSpace()) return null;
  if (state.algorithmDepth === null && stream.match(ALGORITHM)) {
    state.algorithmDepth = state.depth;
    state.isOutside = false;
    return "keyword";
  }
  if (state.depth === 0 && stream.match(/^-{4,}(?=\s*MODULE\b)/)) {
    state.isOutside = false;
    state.algorithmDepth = null;
    return "comment";
  }
  if (state.isOutside) {
    stream.match(/^(-+|[^-]+)/);
    return "comment";
  }
  if (stream.match("(*")) {
    state.depth += 1;
    return "comment";
  }
  if (state.depth > 0 && stream.match(/^\*+\)/)) {
    if (state.algorithmDepth === state.depth) state.algorithmDepth = null;
    state.depth -= 1;
    return "comment";
  }
  if (state.depth > (state.algorithmDepth ?? 0)) {
    stream.match(/^[^-(*]+/) || stream.next();
    return "comment";
  }
  return codeTag(stream, state);
}

function codeTag(stream: StringStream, state: TlaState) {
  if (stream.match(/^={4,}/)) {
    state.isOutside = !state.isConfiguration;
    return "comment";
  }
  if (stream.match(/^(\\\*.*|-{4,})/)) return "comment";
  if (stream.match(/^"(\\.|[^"\\])*"?/)) return "string";
  // The `<>` in the middle of an empty tuple is not “eventually”.
  if (stream.match("<<")) return null;
  if (stream.match(/^(\\[A-Za-z]+|\/\\|\\\/|\[\]|<>|~>|[WS]F_|[∈∉⊆∪∩∧∨¬∀∃□◇])/)) return "keyword";
  if (stream.match(/^\w*[A-Za-z]\w*/)) return wordTag(stream, state);
  if (stream.match(/^\d+(\.\d+)?/)) return "number";
  return plainCharacter(stream);
}

function wordTag(stream: StringStream, state: TlaState) {
  const word = stream.current();
  const rest = stream.string.slice(stream.pos);
  const before = stream.string.slice(0, stream.start);
  const inAlgorithm = state.algorithmDepth !== null;
  if (LITERALS.has(word)) return "atom";
  if ((state.isConfiguration ? CONFIGURATION_KEYWORDS : TLA_KEYWORDS).has(word)) return "keyword";
  if (inAlgorithm && PLUSCAL_KEYWORDS.has(word) && !before.endsWith(".")) return "keyword";
  const startsStatement = /(^|[;{]|\b(begin|do|then|else|either|or))\s*$/.test(before);
  const isLabel = inAlgorithm && startsStatement && /^\s*:(?![=:>])/.test(rest);
  if (isLabel || /^(\([^()]*\)|\[[^[\]]*\])?\s*(==(?!=)|≜)/.test(rest)) {
    return "variableName.definition";
  }
  return /^[A-Z]/.test(word) ? "typeName" : "variableName";
}

const languageData = {
  commentTokens: { line: "\\*", block: { open: "(*", close: "*)" } },
  closeBrackets: { brackets: ["(", "[", "{", '"'] },
};

const language = (name: string) =>
  StreamLanguage.define({
    name,
    startState: () => startState(name === "cfg"),
    token,
    languageData,
  });

export const tla = language("tla");
export const configuration = language("cfg");
