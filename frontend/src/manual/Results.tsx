import { SearchX } from "lucide-react";
import { Link } from "wouter";
import { Empty } from "../ui/Empty";
import { count } from "../ui/format";
import { Prose } from "../ui/Prose";
import type { Hit } from "./search";

const MOST_HITS = 40;

export const addressOfHit = ({ page, section }: Hit) =>
  section.level > 1 ? `${page.address}#${section.anchor}` : page.address;

function Marked({ text, words }: { text: string; words: string[] }) {
  const literal = words.map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return text
    .split(new RegExp(`(${literal.join("|")})`, "i"))
    .map((part, index) => (index % 2 ? <mark key={index}>{part}</mark> : part));
}

export function Results({ hits, words }: { hits: Hit[]; words: string[] }) {
  return (
    <>
      <h1>Search</h1>
      <p role="status" className="muted">
        {count(hits.length, "section")}
        {hits.length > MOST_HITS && `; these are the best ${MOST_HITS}`}
      </p>
      {hits.length === 0 && (
        <Empty icon={SearchX} title="No section has all of these words">
          Try fewer words, or the start of one.
        </Empty>
      )}
      <ul className="manual-list" aria-label="Results">
        {hits.slice(0, MOST_HITS).map((hit) => (
          <li key={addressOfHit(hit)}>
            <Link href={addressOfHit(hit)}>
              <Prose text={hit.page.title} />
              {hit.section.level > 1 && ` › ${hit.section.title}`}
            </Link>
            <p className="muted">
              <Marked text={hit.excerpt} words={words} />
            </p>
          </li>
        ))}
      </ul>
    </>
  );
}
