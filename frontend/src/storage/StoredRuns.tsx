import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Activity, Pause, Trash2 } from "lucide-react";
import { useState } from "react";
import { Section } from "../accounts/parts";
import { change, changeOrToast, PEOPLE } from "../accounts/requests";
import { api, call, ofRun } from "../api/client";
import type { components } from "../api/schema";
import { STATUSES } from "../run/status";
import { ask } from "../ui/ask";
import { Button, IconButton } from "../ui/Button";
import { Pending } from "../ui/Empty";
import { Entry } from "../ui/Entry";
import { ago, count } from "../ui/format";
import { formatBytes } from "./Meter";

const REFRESH_MS = 3_000;
const SELECTIONS = {
  latest: "Last changed",
  largest: "Largest",
  moving: "Running or queued",
};

type Selection = keyof typeof SELECTIONS;

export function StoredRuns() {
  const [selection, setSelection] = useState<Selection>("latest");
  const request = useQuery({
    queryKey: [PEOPLE, "stored-runs", selection],
    queryFn: () => call(api.GET("/api/v1/server/runs", { params: { query: { selection } } })),
    placeholderData: keepPreviousData,
    refetchInterval: REFRESH_MS,
    gcTime: 0,
  });
  const runs = request.error ? undefined : request.data;
  return (
    <Section title="Runs" about="Up to 50, from all projects.">
      <select
        className="field storage-selection"
        aria-label="Which runs"
        value={selection}
        onChange={(event) => setSelection(event.target.value as Selection)}
      >
        {Object.entries(SELECTIONS).map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </select>
      {!runs && <Pending what="the runs" request={request} />}
      {runs?.length === 0 && (
        <p className="muted">
          {selection === "moving" ? "Nothing is running just now." : "There are no runs."}
        </p>
      )}
      <ul className="entries">
        {runs?.map((run) => (
          <RunEntry key={run.id} run={run} />
        ))}
      </ul>
    </Section>
  );
}

function RunEntry({ run }: { run: components["schemas"]["StoredRun"] }) {
  const title = `Run ${run.number} of ${run.project_name}`;
  const params = ofRun(run.id);
  const isMoving = run.status === "running" || run.status === "queued";
  const pause = () => changeOrToast(api.POST("/api/v1/server/runs/{run_id}/pause", { params }));
  const askToDelete = () =>
    ask({
      title: `Delete ${title}?`,
      description: `${run.is_kept ? "Someone has named, shared or commented on it. " : ""}It is gone for good, and ${run.started_by.name} is not told.`,
      confirm: "Delete",
      danger: true,
      submit: () => change(api.DELETE("/api/v1/server/runs/{run_id}", { params })),
    });
  const facts = [run.started_by.name, count(run.step, "step"), formatBytes(run.bytes)];
  return (
    <Entry
      mark={Activity}
      title={title}
      badge={isMoving ? STATUSES[run.status].toLowerCase() : run.is_kept && "kept"}
      detail={[...facts, ago(run.changed_at)].join(" · ")}
    >
      {isMoving && (
        <Button small icon={Pause} aria-label={`Pause ${title}`} onClick={pause}>
          Pause
        </Button>
      )}
      <IconButton label={`Delete ${title}`} icon={Trash2} onClick={askToDelete} />
    </Entry>
  );
}
