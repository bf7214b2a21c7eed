import { MessageSquare } from "lucide-react";
import { useState } from "react";
import type { Thread } from "../api/types";
import { Button } from "../ui/Button";
import { Empty, Pending } from "../ui/Empty";
import { useConnection, useWorkbench } from "../workbench/context";
import { useMayComment, useReview } from "./controls";
import { describePlace } from "./places";
import { ThreadSummary } from "./ThreadSummary";

const PAGE = 50;

const FILTERS = {
  Open: { fits: (thread: Thread) => !thread.is_resolved, none: "No open threads" },
  "New for me": { fits: (thread: Thread) => thread.is_new, none: "You have read everything" },
  Resolved: { fits: (thread: Thread) => thread.is_resolved, none: "No resolved threads" },
};

type Filter = keyof typeof FILTERS;

export default function CommentsPanel() {
  const workbench = useWorkbench();
  const { review } = workbench;
  const { threads, error, card } = useReview((state) => state);
  const mayComment = useMayComment();
  const [filter, setFilter] = useState<Filter>("Open");
  const [room, setRoom] = useState(PAGE);
  useConnection(({ revision }) => revision);
  if (!threads) return <Pending what="the comments" request={{ error, refetch: review.refetch }} />;
  const { fits, none } = FILTERS[filter];
  // A new thread stops being new when it is opened, but its row should not vanish under the pointer.
  const shown = threads.filter(
    (thread) => fits(thread) || (filter === "New for me" && thread.id === card?.thread),
  );
  return (
    <div className="comments-panel">
      <div className="comment-filters">
        {(Object.keys(FILTERS) as Filter[]).map((name) => (
          <button
            key={name}
            type="button"
            className="choice"
            aria-pressed={name === filter}
            onClick={() => setFilter(name)}
          >
            {name} <span className="muted">{threads.filter(FILTERS[name].fits).length}</span>
          </button>
        ))}
      </div>
      {shown.length === 0 ? (
        <Empty icon={MessageSquare} title={none}>
          {mayComment
            ? "Select some text, a node or a step, and press the speech bubble beside it."
            : "Comments on the text, on nodes and on steps appear here."}
        </Empty>
      ) : (
        <ul aria-label="Threads">
          {shown.slice(0, room).map((thread) => (
            <li key={thread.id}>
              <button
                type="button"
                className="thread-row"
                aria-current={thread.id === card?.thread}
                onClick={() => review.visit(thread)}
              >
                <ThreadSummary
                  thread={thread}
                  place={describePlace(workbench, thread.anchor, thread.subject)}
                />
              </button>
            </li>
          ))}
          {shown.length > room && (
            <li className="thread-row">
              <Button small onClick={() => setRoom(room + PAGE)}>
                Show more
              </Button>
            </li>
          )}
        </ul>
      )}
    </div>
  );
}
