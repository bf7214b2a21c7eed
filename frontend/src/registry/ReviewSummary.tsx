import { Prose } from "../ui/Prose";
import { VisibilityBadge } from "./AudienceFields";
import type { Draft, Review } from "./api";
import { Changes } from "./Differences";

export function ReviewSummary({ draft, review }: { draft: Draft; review: Review }) {
  const { audience, previous, refusal } = review;
  const readers = [review.name.split("/")[0], ...(audience.teams ?? [])];
  const offered = review.entries.map((after) => ({ kind: "added" as const, before: null, after }));
  return (
    <>
      <dl className="module-review">
        <dt>{previous ? `Since ${previous}` : "Entries"}</dt>
        <dd>
          {previous || offered.length > 0 ? (
            <Changes changes={previous ? review.changes : offered} />
          ) : (
            "None"
          )}
        </dd>
        <dt>Files</dt>
        <dd>{Object.keys(draft.files).join(", ")}</dd>
        <dt>Dependencies</dt>
        <dd>{review.dependencies.join(", ") || "None"}</dd>
        <dt>Readers</dt>
        <dd>
          <VisibilityBadge visibility={audience.visibility} />{" "}
          {audience.visibility === "teams" && readers.join(", ")}
        </dd>
      </dl>
      {refusal && (
        <p className="field-error" role="alert">
          <Prose text={refusal} />
        </p>
      )}
    </>
  );
}
