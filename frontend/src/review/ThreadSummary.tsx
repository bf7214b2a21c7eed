import type { Thread } from "../api/types";
import { Avatar } from "../presence/Avatar";
import { ago, count } from "../ui/format";
import { Prose } from "../ui/Prose";
import "./review.css";

const LONGEST_EXCERPT = 300;

/** The inside of a thread's row in a list: what is new in it, or else how it began. */
export function ThreadSummary({ thread, place }: { thread: Thread; place: string }) {
  const { comments, is_new } = thread;
  const said = comments.filter(({ kind }) => kind === "said");
  const mention = comments.find((each) => each.is_new && each.mentions_me);
  const shown = mention ?? (is_new ? comments.findLast((each) => each.is_new) : said[0]);
  if (!shown) return null;
  return (
    <>
      <Avatar person={shown.author} small />
      <span className="thread-row-words truncate">
        <strong>{shown.author.name}</strong>{" "}
        <Prose text={shown.text.slice(0, LONGEST_EXCERPT) || `${shown.kind} this`} />
      </span>
      {is_new && <span className="badge accent">{mention ? "mentions you" : "new"}</span>}
      <span className="thread-row-facts muted truncate">
        {[place, said.length > 1 && count(said.length, "comment"), ago(shown.created_at)]
          .filter(Boolean)
          .join(" · ")}
      </span>
    </>
  );
}
