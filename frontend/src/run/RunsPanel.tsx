import { useInfiniteQuery } from "@tanstack/react-query";
import { Ellipsis, History, Pencil, Trash2 } from "lucide-react";
import { api, call, ofProject } from "../api/client";
import type { Run } from "../api/types";
import { RunActions } from "../debugger/RunActions";
import { runsKey } from "../documents/ProjectConnection";
import { useMayDrive } from "../sharing/controls";
import { IconButton } from "../ui/Button";
import { Empty, Pending } from "../ui/Empty";
import { ago, atTime, formatNumber } from "../ui/format";
import { Menu, MenuItem } from "../ui/Menu";
import { VirtualTable } from "../ui/VirtualTable";
import { useRunner, useWorkbench } from "../workbench/context";
import { askToDeleteRun, askToNameRun } from "./actions";
import { runName, statusOf } from "./status";

const PAGE = 200;

export function RunsPanel() {
  const { projectId } = useWorkbench();
  const selected = useRunner(({ run }) => run);
  const request = useInfiniteQuery({
    queryKey: runsKey(projectId),
    initialPageParam: undefined as number | undefined,
    queryFn({ pageParam: before }) {
      const params = { ...ofProject(projectId), query: { before, count: PAGE } };
      return call(api.GET("/api/v1/projects/{project_id}/runs", { params }));
    },
    getNextPageParam: (page) => page[PAGE - 1]?.number,
  });
  const runs = request.data?.pages.flat();
  if (!runs) return <Pending what="the runs" request={request} />;
  if (runs.length === 0) {
    return (
      <Empty icon={History} title="Every run is kept here">
        Press Step or Run to start the first.
      </Empty>
    );
  }
  return (
    <VirtualTable
      label="Runs"
      className="runs"
      columns={["Run", "File", "Outcome", "Steps", "Seed", "Started", "Actions"]}
      count={runs.length}
      onWindow={({ offset, count }) => {
        if (offset + count > runs.length && request.hasNextPage) void request.fetchNextPage();
      }}
      row={(index) => {
        const run = runs[index] as Run;
        const isSelected = run.id === selected?.id;
        return <RunRow run={isSelected ? selected : run} isSelected={isSelected} />;
      }}
    />
  );
}

function RunRow({ run, isSelected }: { run: Run; isSelected: boolean }) {
  const { selection } = useWorkbench();
  const mayChange = useMayDrive(run);
  const { text, tone } = statusOf(run);
  return (
    <tr className={isSelected ? "is-current" : undefined}>
      <td>
        <button
          type="button"
          className="link"
          aria-current={isSelected}
          onClick={() => selection.go({ run: run.id, step: run.step })}
        >
          {runName(run)}
        </button>
        {/* A comment links to a run by its number. */}
        {run.name && <span className="badge run-origin">run {run.number}</span>}
        {run.origin && (
          <span className="badge run-origin" title={run.origin.description}>
            {run.origin.run && `fork after step ${formatNumber(run.origin.step)}`}
            {!run.origin.run && (run.origin.is_explored ? "explored" : "played")}
          </span>
        )}
      </td>
      <td>
        {run.path} {run.is_outdated && <span className="badge">older text</span>}
      </td>
      <td>
        <span className={`badge ${tone}`}>{text}</span>
      </td>
      <td>{formatNumber(run.step)}</td>
      <td className="muted">{run.seed}</td>
      <td className="muted" title={atTime(run.started_at)}>
        {ago(run.started_at)} by {run.started_by.name}
      </td>
      <td>
        <Menu trigger={<IconButton label={`Actions for ${runName(run)}`} icon={Ellipsis} />}>
          {mayChange && (
            <MenuItem icon={Pencil} onSelect={() => askToNameRun(run)}>
              Rename…
            </MenuItem>
          )}
          <RunActions run={run} />
          {mayChange && (
            <MenuItem icon={Trash2} danger onSelect={() => askToDeleteRun(run, selection)}>
              Delete…
            </MenuItem>
          )}
        </Menu>
      </td>
    </tr>
  );
}
