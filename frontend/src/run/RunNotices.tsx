import { CircleAlert, CircleCheck, History, Hourglass, RotateCcw } from "lucide-react";
import { FixLinks } from "../analysis/FixLinks";
import type { Trouble } from "../api/client";
import { DebugNotices, FindCause } from "../debugger/DebugNotices";
import { LoopNotice } from "../explorer/Loop";
import { Button } from "../ui/Button";
import { count, formatNumber } from "../ui/format";
import { Notice } from "../ui/Notice";
import { Prose } from "../ui/Prose";
import { toastFailure } from "../ui/toast";
import { useRunner, useSelection, useWorkbench } from "../workbench/context";
import { showPanel } from "../workbench/layout";
import { FindingText } from "./FindingText";
import { PlaceLink } from "./PlaceLink";
import { ENDINGS } from "./status";

const MOST_PROBLEMS = 3;

export function RunNotices() {
  const hasTrouble = useRunner(({ trouble }) => trouble !== null);
  return (
    <>
      <DebugNotices />
      <Outcome />
      <LoopNotice />
      <Delay />
      {hasTrouble ? <CannotRun /> : <Outdated />}
    </>
  );
}

function Delay() {
  const delay = useRunner(({ run }) => run?.delay);
  if (!delay) return null;
  return (
    <Notice label="Run held up" tone="warning" icon={Hourglass}>
      {delay} The run goes on by itself as soon as it can.
    </Notice>
  );
}

function CannotRun() {
  const trouble = useRunner((state) => state.trouble);
  if (!trouble) return null;
  return (
    <Notice label="Cannot run" tone="danger" icon={CircleAlert}>
      <Refusal {...trouble} />
    </Notice>
  );
}

/** Why a model was refused, with its first errors. */
export function Refusal({ message, problems }: Trouble) {
  const errors = problems.filter(({ severity }) => severity === "error");
  return (
    <>
      <Prose text={message} />
      {errors.length > 0 && (
        <ul className="remarks">
          {errors.slice(0, MOST_PROBLEMS).map((problem) => (
            <li key={JSON.stringify(problem)}>
              <PlaceLink place={problem.place} isPresent />
              <span>
                <Prose text={problem.message} /> <FixLinks problem={problem} />
              </span>
            </li>
          ))}
          {errors.length > MOST_PROBLEMS && (
            <li>Problems lists {count(errors.length - MOST_PROBLEMS, "more error")}.</li>
          )}
        </ul>
      )}
    </>
  );
}

function Outdated() {
  const { runner, seeds, explorer, selection } = useWorkbench();
  const run = useRunner((state) => (state.run?.is_outdated ? state.run : null));
  if (!run) return null;
  // No seed made a counterexample, and the seed of a random run has to draw its inputs too.
  const isExplored = run.origin?.is_explored;
  const repeat = async () => {
    if (!isExplored) return seeds.opened.has(run.id) ? seeds.open(run.seed) : runner.runAgain();
    showPanel("Explore", "dock");
    // Its failure would otherwise stand above the new verdict.
    selection.go({ run: null, step: 0 });
    await explorer.start();
  };
  const again = (
    <Button small icon={RotateCcw} onClick={() => repeat().catch(toastFailure)}>
      {isExplored ? "Explore again" : `Run again with seed ${run.seed}`}
    </Button>
  );
  return (
    <Notice label="Older text" tone="warning" icon={History} actions={again}>
      This run is from an older text.
    </Notice>
  );
}

function Outcome() {
  const { runner } = useWorkbench();
  const run = useRunner((state) => (state.run?.ending ? state.run : null));
  const step = useSelection((selected) => (run ? selected.step : 0));
  // Inside a step, the debugger shows the places, and needs the room.
  const isInside = useSelection(({ inside }) => inside !== null);
  if (!run?.ending) return null;
  const { end, failed, finding } = run.ending;
  const toEnd = step < run.step && (
    <Button small onClick={() => runner.goTo(run.step)}>
      Go to step {formatNumber(run.step)}
    </Button>
  );
  // What an older text did is no verdict on the present one.
  const tone = failed ? "danger" : "accent";
  return (
    <Notice
      label="Outcome"
      tone={run.is_outdated ? "neutral" : tone}
      icon={failed ? CircleAlert : CircleCheck}
      actions={
        <>
          {toEnd}
          <FindCause />
        </>
      }
    >
      <FindingText
        title={ENDINGS[end]}
        finding={isInside ? { ...finding, remarks: [] } : finding}
      />
    </Notice>
  );
}
