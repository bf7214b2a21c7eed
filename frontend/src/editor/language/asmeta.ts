import type { StringStream } from "@codemirror/language";
import { eatComment, NAME, plainCharacter, words } from "./lexing";

const KEYWORDS = words(`
  asm module asyncr import export signature definitions init default agent invariant over
  CTLSPEC ctlspec LTLSPEC ltlspec JUSTICE justice FAIRNESS fairness COMPASSION compassion INVAR
  invar function static dynamic derived monitored controlled shared out local domain anydomain
  basic abstract enum subsetof if then else endif switch case otherwise endswitch let endlet exists
  exist unique with forall in skip rule macro turbo main par endpar choose do ifnone extend seq
  endseq iterate enditerate try catch while whilerec and or xor not implies iff mod
`);
const COMMANDS = words(`
  scenario load set check step exec pick begin end execblock schedule decide invariant
`);
const AFTER_COMMANDS = words("until initially for");
const DECLARING = words(`
  asm module init function static derived monitored controlled shared out local domain anydomain
  rule scenario begin
`);
const LITERALS = words("true false undef self result");

export interface AsmetaState {
  inComment: boolean;
  /** The keyword just before, if there is one. */
  after: string;
}

export const asmetaState = (): AsmetaState => ({ inComment: false, after: "" });

function tokenIn(isScenario: boolean, stream: StringStream, state: AsmetaState): string | null {
  if (stream.eatSpace()) return null;
  if (eatComment(stream, state)) return "comment";
  const { after } = state;
  state.after = "";
  if (stream.match(/^("(\\.|[^"\\])*"?|'(\\.|[^'\\])')/)) return "string";
  if ((after === "import" || after === "load") && stream.match(/^[^\s(]+/)) return "string";
  if (stream.match(/^\d+(\.\d+|n\b)?/)) return "number";
  if (stream.match(/^\$\w*/)) return "variableName";
  if (!stream.match(NAME)) return plainCharacter(stream);
  const word = stream.current();
  const leads = /(^|;|\bstep)\s*$/.test(stream.string.slice(0, stream.start));
  const isCommand =
    (leads && COMMANDS.has(word)) || (COMMANDS.has(after) && AFTER_COMMANDS.has(word));
  if (KEYWORDS.has(word) || (isScenario && isCommand)) {
    state.after = word;
    return "keyword";
  }
  if (DECLARING.has(after)) return "variableName.definition";
  if (LITERALS.has(word) || /^[A-Z]{2}[A-Z\d_]*$/.test(word)) return "atom";
  return /^\p{Lu}/u.test(word) ? "typeName" : "variableName";
}

export const asmetaToken = tokenIn.bind(null, false);
export const avallaToken = tokenIn.bind(null, true);
