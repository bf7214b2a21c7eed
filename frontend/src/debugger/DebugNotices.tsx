import { CircleDot, FileWarning, GitFork, Search } from "lucide-react";
import { useStore } from "zustand";
import { api, call, ofRun } from "../api/client";
import { PlaceLink } from "../run/PlaceLink";
import { Button } from "../ui/Button";
import { count, formatNumber } from "../ui/format";
import { Notice } from "../ui/Notice";
import { Prose } from "../ui/Prose";
import { toastFailure } from "../ui/toast";
import { useRunner } from "../workbench/context";
import { hasFailedAttempt } from "./Debugger";
import { useDebugger, useSpot } from "./hooks";

export function DebugNotices() {
  const { hit, searched } = useStore(useDebugger().seeker.store);
  return (
    <>
      <Origin />
      {searched !== null && (
        <Notice label="Search" tone="neutral" icon={Search}>
          Looking for a breakpoint: now at step {formatNumber(searched)}.
        </Notice>
      )}
      {hit && (
        <Notice label="Breakpoint" tone="neutral" icon={CircleDot}>
          <strong>Paused in step {formatNumber(hit.step)}.</strong> <Prose text={hit.message} />.{" "}
          {hit.place && hit.event === null && <PlaceLink place={hit.place} />}
        </Notice>
      )}
    </>
  );
}

/** A record's faults are always told. A fork is told of at the step at which it went its way. */
function Origin() {
  const { comparer } = useDebugger();
  const spot = useSpot();
  const origin = spot?.run.origin;
  if (!origin) return null;
  const { run: parent, description, problems = [] } = origin;
  if (problems.length > 0) {
    return (
      <Notice label="Record" tone="warning" icon={FileWarning}>
        <Prose text={problems.join(" ")} /> It gave this run {count(origin.step, "step")}.
      </Notice>
    );
  }
  if (!parent || spot.step !== origin.step + 1) return null;
  const compare = () =>
    call(api.GET("/api/v1/runs/{run_id}", { params: ofRun(parent) }))
      .then((other) => comparer.withRun(other))
      .catch(toastFailure);
  const action = (
    <Button small onClick={compare}>
      Compare the two
    </Button>
  );
  return (
    <Notice label="Fork" tone="neutral" icon={GitFork} actions={action}>
      {description}.
    </Notice>
  );
}

/** For the notice of a run's outcome. */
export function FindCause() {
  const debug = useDebugger();
  const attempt = useRunner(({ run }) => (run && hasFailedAttempt(run) ? run.step + 1 : null));
  if (attempt === null) return null;
  return (
    <Button small icon={Search} onClick={() => debug.lookInside(attempt, null)}>
      Find the cause
    </Button>
  );
}
