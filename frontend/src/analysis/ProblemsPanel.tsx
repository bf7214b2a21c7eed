import { CircleCheck, CircleX, Lightbulb, TriangleAlert } from "lucide-react";
import type { Problem } from "../api/types";
import { PlaceLink } from "../run/PlaceLink";
import { Empty, Pending } from "../ui/Empty";
import { Prose } from "../ui/Prose";
import { VirtualTable } from "../ui/VirtualTable";
import { useAnalyses, useConnection, useWorkbench } from "../workbench/context";
import { FixLinks } from "./FixLinks";
import "./problems.css";

const ICONS = { error: CircleX, warning: TriangleAlert, hint: Lightbulb };

export function ProblemCount() {
  const serious = useAnalyses(({ problems }) => problems)?.filter((p) => p.severity !== "hint");
  if (!serious?.[0]) return null;
  const tone = serious[0].severity === "error" ? "danger" : "warning";
  return <span className={`badge ${tone}`}>{serious.length}</span>;
}

export function ProblemsPanel() {
  const { analyser } = useWorkbench();
  const problems = useAnalyses((state) => state.problems);
  const error = useAnalyses((state) => state.error);
  const isOffline = useConnection(({ link }) => link === "offline");
  if (isOffline) {
    return (
      <Empty icon={TriangleAlert} title="The text is not checked while offline">
        Problems will appear again when the server is back.
      </Empty>
    );
  }
  if (!problems || error) {
    return <Pending what="the problems" request={{ error, refetch: analyser.refetch }} />;
  }
  if (problems.length === 0) {
    return (
      <Empty icon={CircleCheck} title="No problems">
        Errors and warnings appear here as you type.
      </Empty>
    );
  }
  return (
    <VirtualTable
      label="Problems"
      className="problems"
      columns={["Severity", "Problem", "Place"]}
      headless
      count={problems.length}
      row={(index) => <ProblemRow problem={problems[index] as Problem} />}
    />
  );
}

function ProblemRow({ problem }: { problem: Problem }) {
  const { severity, message, place, notes } = problem;
  const { editors } = useWorkbench();
  const Icon = ICONS[severity];
  return (
    <tr>
      <td className={`severity ${severity}`}>
        <Icon aria-hidden />
        <span className="visually-hidden">{severity}</span>
      </td>
      <td>
        <button type="button" className="problem-message" onClick={() => editors.reveal(place)}>
          <Prose text={message} />
        </button>
        {notes.map((note) => (
          <p key={JSON.stringify(note)} className="muted">
            <Prose text={note.message} /> {note.place && <PlaceLink place={note.place} isPresent />}
          </p>
        ))}
        <FixLinks problem={problem} />
      </td>
      <td>
        <PlaceLink place={place} isPresent />
      </td>
    </tr>
  );
}
