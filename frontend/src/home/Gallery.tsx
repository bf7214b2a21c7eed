import { useQuery } from "@tanstack/react-query";
import { ArrowRight } from "lucide-react";
import { api, call } from "../api/client";
import { useCommands } from "../commands/registry";
import { Pending } from "../ui/Empty";
import { Prose } from "../ui/Prose";

export function Gallery({ onOpen }: { onOpen: (example: string) => void }) {
  const request = useQuery({
    queryKey: ["examples"],
    queryFn: () => call(api.GET("/api/v1/examples")),
  });
  const examples = request.data ?? [];
  useCommands(
    examples.map(({ id, title }) => ({ title, group: "Examples", run: () => onOpen(id) })),
  );
  if (request.data?.length === 0) return null;
  return (
    <section aria-labelledby="gallery">
      <div className="home-heading">
        <h2 id="gallery">Examples</h2>
        <p className="muted">Each opens as your own copy.</p>
      </div>
      {!request.data && <Pending what="the examples" request={request} />}
      {[...new Set(examples.map(({ topic }) => topic))].map((topic) => (
        <div key={topic} className="topic">
          <h3 className="eyebrow">{topic}</h3>
          <ul className="cards">
            {examples
              .filter((example) => example.topic === topic)
              .map(({ id, title, summary }) => (
                <li key={id} className="card example-card">
                  <button type="button" className="card-title" onClick={() => onOpen(id)}>
                    {title}
                    <ArrowRight aria-hidden />
                  </button>
                  <p className="muted">
                    <Prose text={summary} />
                  </p>
                </li>
              ))}
          </ul>
        </div>
      ))}
    </section>
  );
}
