import type { Finding } from "../api/types";
import { Prose } from "../ui/Prose";
import { PlaceLink } from "./PlaceLink";

interface FindingTextProps {
  title: string;
  finding: Finding;
  /** Its places are in the present text, not in that of the selected run. */
  isPresent?: boolean;
}

export function FindingText({ title, finding, isPresent }: FindingTextProps) {
  return (
    <>
      <strong>{title}.</strong> <Prose text={finding.message} />
      {finding.remarks.length > 0 && (
        <ul className="remarks">
          {finding.remarks.map(({ message, place }, index) => (
            <li key={index}>
              {place && <PlaceLink place={place} isPresent={isPresent} />}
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
