import { useState } from "react";
import { difference } from "./difference";

const LONG = 80;
const CONTEXT = 20;

const head = (text: string, most: number) =>
  text.length > most ? `${text.slice(0, most)}…` : text;

const tail = (text: string, most: number) => (text.length > most ? `…${text.slice(-most)}` : text);

interface ValueProps {
  text: string;
  was?: string;
  onWhy?: () => void;
}

/** A value, with the part marked that differs from what it `was`. A long one is cut around that. */
export function Value({ text, was = text, onWhy }: ValueProps) {
  const [showsAll, setShowsAll] = useState(false);
  const isLong = text.length > LONG;
  let [before, changed, after] = was === text ? ["", "", text] : difference(text, was);
  if (isLong && !showsAll) {
    before = tail(before, CONTEXT);
    changed = head(changed, LONG - 2 * CONTEXT);
    after = head(after, before || changed ? CONTEXT : LONG);
  }
  const marked = (
    <>
      {before}
      {changed && <mark>{changed}</mark>}
      {after}
    </>
  );
  return (
    <span className="value">
      {onWhy ? (
        <button type="button" className="writer" title="Why this value?" onClick={onWhy}>
          {marked}
        </button>
      ) : (
        marked
      )}
      {isLong && (
        <button type="button" className="link" onClick={() => setShowsAll(!showsAll)}>
          {showsAll ? "Show less" : "Show all"}
        </button>
      )}
    </span>
  );
}
