// A message's values break where a reader would break them: between the outermost of them.
import type { Lettering } from "../types";
import { lettered, widthOf } from "./lettering";

/** A word with the blanks before it, or a part of a word that could be longer than a line. */
const WORD = /\s*\S{1,24}/gu;
const SIGN = /\\.|["()[\]{}]|<<|>>/g;

interface Word {
  text: string;
  width: number;
  /** Of a break before it: the more it would tear apart, the higher. */
  cost: number;
}

function words(message: string) {
  let [depth, isQuoted, last] = [0, false, ""];
  return (message.match(WORD) ?? []).map((text): Word => {
    const tear = !/^\s/.test(text) ? 100 : isQuoted ? 50 : last.endsWith(",") ? 0 : 0.5;
    const cost = depth + tear;
    for (const sign of text.match(SIGN) ?? []) {
      if (sign === '"') isQuoted = !isQuoted;
      else if (!isQuoted) depth += /[([{<]/.test(sign) ? 1 : -1;
    }
    last = text;
    return { text, width: widthOf(text), cost };
  });
}

/** The words, parted at each of their cheapest breaks. */
function pieces(whole: Word[]) {
  const least = Math.min(...whole.slice(1).map(({ cost }) => cost));
  const starts = whole.flatMap(({ cost }, index) => (index === 0 || cost === least ? index : []));
  return starts.map((start, index) => whole.slice(start, starts[index + 1]));
}

/** A piece is broken only if no line holds it, and two that are broken share no line. */
function lines(whole: Word[], widest: number): Word[][] {
  const fits = (line: Word[]) => line.reduce((sum, { width }) => sum + width, 0) <= widest;
  if (whole.length <= 1 || fits(whole)) return [whole];
  const found: Word[][] = [];
  let followsBroken = false;
  for (const piece of pieces(whole)) {
    const [first = [], ...rest] = lines(piece, widest);
    const open = followsBroken && rest.length > 0 ? undefined : found.at(-1);
    if (open && fits([...open, ...first])) open.push(...first);
    else found.push(first);
    found.push(...rest);
    followsBroken = rest.length > 0;
  }
  return found;
}

export function messageLettering(message: string, widest: number): Lettering {
  if (widthOf(message) <= widest) return lettered([message]);
  const texts = lines(words(message), widest).map((line) => line.map(({ text }) => text).join(""));
  return lettered(texts.map((text) => text.trimStart()));
}
