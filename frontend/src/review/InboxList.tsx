import { Link } from "wouter";
import type { InboxEntry } from "../api/types";
import { ThreadSummary } from "./ThreadSummary";

export default function InboxList({ entries }: { entries: InboxEntry[] }) {
  return (
    <section aria-labelledby="inbox">
      <div className="home-heading">
        <h2 id="inbox">New for you</h2>
      </div>
      <ul className="inbox">
        {entries.map(({ project, project_name, thread }) => (
          <li key={thread.id}>
            <Link className="thread-row" href={`/p/${project}?thread=${thread.id}`}>
              <ThreadSummary thread={thread} place={`${project_name}, ${thread.subject}`} />
            </Link>
          </li>
        ))}
      </ul>
    </section>
  );
}
