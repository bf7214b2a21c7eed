import { useState } from "react";
import { Button } from "../ui/Button";
import { count } from "../ui/format";
import type { Change, FileDiff } from "./api";
import "./parts.css";

const LINES_AT_FIRST = 400;
const TONES = { added: "accent", changed: "warning", removed: "danger" };
const LINE_KINDS: Record<string, string> = { "+": "added", "-": "removed", "@": "hunk" };

export function Changes({ changes }: { changes: Change[] }) {
  if (changes.length === 0) return <p className="muted">The entries are the same.</p>;
  return (
    <ul className="entry-changes" aria-label="Changes to the entries">
      {changes.map(({ kind, before, after }) => (
        <li key={before ?? after}>
          <span className={`badge ${TONES[kind]}`}>{kind}</span>{" "}
          <code>{[before, after].filter(Boolean).join(" → ")}</code>
        </li>
      ))}
    </ul>
  );
}

export function Differences({ changes, files }: { changes: Change[]; files: FileDiff[] }) {
  return (
    <div className="module-differences">
      <Changes changes={changes} />
      {files.map((file) => (
        <FileLines key={file.path} file={file} />
      ))}
    </div>
  );
}

function FileLines({ file: { path, kind, lines } }: { file: FileDiff }) {
  const [shown, setShown] = useState(LINES_AT_FIRST);
  return (
    <figure className="file-lines">
      <figcaption className="module-line">
        <code>{path}</code>
        {kind !== "changed" && <span className={`badge ${TONES[kind]}`}>{kind}</span>}
      </figcaption>
      <pre className="code">
        {lines.slice(0, shown).map((line, index) => (
          <div key={index} data-kind={LINE_KINDS[line[0] ?? ""]}>
            {line}
          </div>
        ))}
      </pre>
      {lines.length > shown && (
        <Button small onClick={() => setShown(shown * 5)}>
          Show more of {count(lines.length, "line")}
        </Button>
      )}
    </figure>
  );
}
