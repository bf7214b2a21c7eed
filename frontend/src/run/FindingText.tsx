import type { Finding } from "../api/types";
import { Prose } from "../ui/Prose";
import { PlaceLink } from "./PlaceLink";

export function FindingText({ title, finding }: { title: string; finding: Finding }) {
  return (
    <>
      <strong>{title}.</strong> <Prose text={finding.message} />
      {finding.remarks.length > 0 && (
        <ul className="remarks">
          {finding.remarks.map(({ message, place }, index) => (
            <li key={index}>
              {place && <PlaceLink place={place} />}
              {message !== finding.message && (
                <span>
                  <Prose text={message} />
                </span>
              )}
            </li>
          ))}
        </ul>
      )}
    </>
  );
}
