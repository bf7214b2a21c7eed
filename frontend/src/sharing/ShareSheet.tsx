import { ArrowRightLeft, GitFork } from "lucide-react";
import { useState } from "react";
import { runName } from "../run/status";
import { Button } from "../ui/Button";
import { CopyField } from "../ui/CopyField";
import { Pending } from "../ui/Empty";
import { formatNumber } from "../ui/format";
import { Sheet } from "../ui/Sheet";
import { useProject, useWorkbench } from "../workbench/context";
import type { Workbench } from "../workbench/Workbench";
import { askToFork } from "./actions";
import { openSheet } from "./controls";
import { Links } from "./Links";
import { Members } from "./Members";
import { mayEdit } from "./roles";
import { useSharing } from "./useSharing";

/** The address of what is selected now, and a sentence that says where it leads. */
function placeIn({ selection, connection, runner, me }: Workbench) {
  const { run } = runner.store.getState();
  const address = new URL(selection.link);
  const parts = [connection.fileWithId(selection.current.file)?.path];
  const isPrivate =
    run?.started_by.id === me.person.id && !mayEdit(connection.store.getState().project);
  if (isPrivate) {
    for (const name of ["run", "step", "inside"]) address.searchParams.delete(name);
  } else if (run) {
    parts.push(runName(run), `step ${formatNumber(Math.min(selection.current.step, run.step))}`);
  }
  const where = parts.filter(Boolean).join(", ") || "the project’s first file";
  const aside = isPrivate ? " Your run stays private." : "";
  return { address: address.href, sentence: `Links copied here open at ${where}.${aside}` };
}

export default function ShareSheet({ onClose }: { onClose: () => void }) {
  const workbench = useWorkbench();
  const project = useProject();
  const request = useSharing(project.id);
  // Held still, though the run may move on behind the sheet.
  const [place] = useState(() => placeIn(workbench));
  const fork = () => askToFork(project, () => workbench.connection.whenSaved());
  return (
    <Sheet title={`Share “${project.name}”`} description={place.sentence} onClose={onClose}>
      {request.data ? (
        <>
          <Links links={request.data.links} address={place.address} />
          <Members members={request.data.members} />
        </>
      ) : (
        <Pending what="who has this project" request={request} />
      )}
      {workbench.me.person.handle && (
        <div className="form-buttons share-footer">
          <Button icon={GitFork} onClick={fork}>
            Fork…
          </Button>
          {project.role === "owner" && (
            <Button icon={ArrowRightLeft} onClick={() => openSheet("transfer")}>
              Transfer…
            </Button>
          )}
          <span className="spacer" />
          <CopyField label="Link for members" text={place.address} action="Copy for members" />
        </div>
      )}
    </Sheet>
  );
}
