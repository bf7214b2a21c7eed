import type { StringStream } from "@codemirror/language";
import { eatComment, NAME, plainCharacter } from "./lexing";
import {
  DECLARING,
  HEADING_KEYWORDS,
  HEADING_STARTS,
  KEYWORDS,
  LEADING_KEYWORDS,
  LITERALS,
} from "./words";

export interface TokenState {
  inComment: boolean;
  inHeading: boolean;
  declaring: boolean;
}

export const startState = (): TokenState => ({
  inComment: false,
  inHeading: false,
  declaring: false,
});

const NAMED = /^\s*[\p{L}\p{N}_]+\s*:/u;
const USED_AS_LOCATION = /^(\(|\s*(:=|←|<-|$))/;

/** The next token's highlighting tag. It serves `.lip` and CoreASM, which share their words. */
export function token(stream: StringStream, state: TokenState): string | null {
  if (stream.sol()) state.inHeading = state.declaring = false;
  if (eatComment(stream, state)) return "comment";
  if (stream.eatSpace()) return null;
  if (stream.match(/^("(\\.|[^"\\])*"?|“[^”]*”?)/)) return "string";
  if (stream.match(/^\d+(\.\d+)?([eE][+-]?\d+)?/)) return "number";
  if (stream.match(NAME)) return wordTag(stream, state);
  state.declaring = false;
  if (stream.match(/^[∈∉⊆∪∩∧∨¬∀∃≡]/)) return "keyword";
  return plainCharacter(stream);
}

function wordTag(stream: StringStream, state: TokenState) {
  const word = stream.current();
  const rest = stream.string.slice(stream.pos);
  const leads = stream.start === stream.string.search(/\S/);
  const isKeyword =
    KEYWORDS.has(word) ||
    (leads && LEADING_KEYWORDS.has(word) && !USED_AS_LOCATION.test(rest)) ||
    (state.inHeading && HEADING_KEYWORDS.has(word) && !/^\s*:=/.test(rest));
  if (isKeyword) {
    state.declaring ||= DECLARING.has(word) && (word !== "invariant" || NAMED.test(rest));
    state.inHeading ||= HEADING_STARTS.has(word);
    return "keyword";
  }
  const declared = state.declaring || (leads && /^(\([^)]*\))?\s*≡/.test(rest));
  state.declaring = false;
  if (declared) return "variableName.definition";
  if (LITERALS.has(word)) return "atom";
  return /^\p{Lu}/u.test(word) ? "typeName" : "variableName";
}
