import {
  Bug,
  Check,
  FlaskConical,
  Paintbrush,
  Play,
  Save,
  Sparkles,
  Square,
  X,
} from "lucide-react";
import type { FileInfo } from "../api/types";
import { isScenario } from "../files/kinds";
import { PlaceLink } from "../run/PlaceLink";
import { Button, IconButton } from "../ui/Button";
import { Empty } from "../ui/Empty";
import { count, formatNumber } from "../ui/format";
import { Prose } from "../ui/Prose";
import { useAction } from "../ui/useAction";
import { useProject, useWorkbench } from "../workbench/context";
import { type CoveragePoint, describeGap, share } from "./coverage";
import { type Outcome, type ScenarioFailure, useScenarios } from "./Scenarios";
import { useScenarioActions } from "./useScenarioCommands";
import "./scenarios.css";

const MOST_GAPS = 200;
const VERDICTS = { passed: "Passed", failed: "Failed", broken: "Does not load" };

const useScenarioFiles = () => useProject().files.filter(({ path }) => isScenario(path));

const hasFailed = (outcome?: Outcome) => outcome && outcome.result?.verdict !== "passed";

export function FailedCount() {
  const outcomes = useScenarios((state) => state.outcomes);
  const failed = useScenarioFiles().filter(({ id }) => hasFailed(outcomes[id])).length;
  return failed > 0 && <span className="badge danger">{failed}</span>;
}

export function ScenariosPanel() {
  const files = useScenarioFiles();
  const outcomes = useScenarios((state) => state.outcomes);
  const rank = ({ id }: FileInfo) => (hasFailed(outcomes[id]) ? 0 : 1);
  const { save, generate } = useScenarioActions();
  const writing = (
    <div className="scenario-actions">
      <Button small icon={Save} disabled={save.disabled} onClick={save.run}>
        Save this run…
      </Button>
      <Button small icon={Sparkles} disabled={generate.disabled} onClick={generate.run}>
        Generate…
      </Button>
    </div>
  );
  if (files.length === 0) {
    return (
      <Empty icon={FlaskConical} title="Scenarios test a model" action={writing}>
        <Prose text="Save a run as one, let Lipari generate some, or write an `.avalla` file." />
      </Empty>
    );
  }
  return (
    <div className="scenarios">
      <div className="panel-bar scenario-bar">
        <Summary files={files} />
        {writing}
      </div>
      <ul aria-label="Scenario files">
        {files
          .toSorted((one, other) => rank(one) - rank(other))
          .map((file) => (
            <Scenario key={file.id} file={file} />
          ))}
      </ul>
      <Gaps />
    </div>
  );
}

function Summary({ files }: { files: FileInfo[] }) {
  const { scenarios } = useWorkbench();
  const { outcomes, queue, coverage, isPainted } = useScenarios((state) => state);
  const { playAll, paint } = useScenarioActions();
  const played = files.filter(({ id }) => outcomes[id]);
  const failed = played.filter(({ id }) => hasFailed(outcomes[id])).length;
  const tally = [
    failed > 0 && `${formatNumber(failed)} failed`,
    played.length > failed && `${formatNumber(played.length - failed)} passed`,
  ];
  const covered = (kind: CoveragePoint["kind"]) =>
    Object.values(share(coverage, kind)).join(" of ");
  return (
    <>
      {queue.length > 0 ? (
        <Button small icon={Square} onClick={() => scenarios.stop()}>
          Stop
        </Button>
      ) : (
        <Button small tone="primary" icon={Play} onClick={playAll.run}>
          Run all
        </Button>
      )}
      <p role="status" aria-label="Verdict of the scenarios">
        {queue.length > 0
          ? `${formatNumber(queue.length)} to go…`
          : tally.filter(Boolean).join(", ")}
        {coverage.length > 0 && queue.length === 0 && (
          <span className="muted">
            {" · "}covered {covered("rule")} rules, {covered("branch")} branches
          </span>
        )}
      </p>
      {coverage.length > 0 && (
        <IconButton
          label="Paint coverage"
          icon={Paintbrush}
          aria-pressed={isPainted}
          onClick={paint.run}
        />
      )}
    </>
  );
}

function Verdict({ outcome, isQueued }: { outcome?: Outcome; isQueued: boolean }) {
  if (isQueued || !outcome)
    return <span className="badge">{isQueued ? "Waiting" : "Not run"}</span>;
  const verdict = outcome.result?.verdict;
  const Icon = verdict === "passed" ? Check : X;
  return (
    <span className={`badge ${verdict === "passed" ? "accent" : "danger"}`}>
      <Icon aria-hidden />
      {verdict ? VERDICTS[verdict] : "No verdict"}
    </span>
  );
}

function Scenario({ file }: { file: FileInfo }) {
  const { editors, scenarios } = useWorkbench();
  const outcome = useScenarios(({ outcomes }) => outcomes[file.id]);
  const isQueued = useScenarios(({ queue }) => queue.includes(file.id));
  const [debug] = useAction((step: number) => scenarios.debug(file, step));
  const result = outcome?.result;
  const loads = result?.verdict !== "broken";

  return (
    <li className="scenario" aria-label={file.path}>
      <div className="scenario-line">
        <Verdict outcome={outcome} isQueued={isQueued} />
        <button type="button" className="link" onClick={() => editors.open(file.id)}>
          {file.path}
        </button>
        <span className="muted">
          {result && loads && `${count(result.steps, "step")}, ${count(result.checks, "check")}`}
        </span>
        {outcome?.isOlder && !isQueued && <span className="badge">older text</span>}
        <IconButton label={`Run ${file.path}`} icon={Play} onClick={() => scenarios.play([file])} />
        <IconButton label={`Debug ${file.path}`} icon={Bug} onClick={() => debug(0)} />
      </div>
      {outcome?.trouble && (
        <p className="scenario-failure">
          <Prose text={outcome.trouble} />
        </p>
      )}
      {result?.failures.map((failure, index) => (
        <Failed
          key={index}
          failure={failure}
          onDebug={loads ? () => debug(failure.run_step) : undefined}
        />
      ))}
    </li>
  );
}

export function Failed({ failure, onDebug }: { failure: ScenarioFailure; onDebug?: () => void }) {
  const { message, place, step, mismatch, remarks } = failure;
  return (
    <div className="scenario-failure">
      <div>
        <p>
          {onDebug && (
            <strong>{step > 0 ? `After step ${formatNumber(step)}` : "At the start"}: </strong>
          )}
          <Prose text={message} /> {place && <PlaceLink place={place} isPresent />}
        </p>
        {mismatch && (
          <dl>
            <dt>Term</dt>
            <dd>{mismatch.subject}</dd>
            <dt>Expected</dt>
            <dd>{mismatch.expected}</dd>
            <dt>Actual</dt>
            <dd>{mismatch.actual}</dd>
          </dl>
        )}
        {remarks.map((remark, index) => (
          <p key={index} className="muted">
            {remark.place && <PlaceLink place={remark.place} isPresent />}{" "}
            <Prose text={remark.message} />
          </p>
        ))}
      </div>
      {onDebug && (
        <Button small icon={Bug} onClick={onDebug}>
          Debug here
        </Button>
      )}
    </div>
  );
}

function Gaps() {
  const coverage = useScenarios((state) => state.coverage);
  const gaps = coverage.filter((point) => !point.is_covered);
  if (gaps.length === 0) return null;
  return (
    <details className="scenario-gaps">
      <summary>Not covered ({formatNumber(gaps.length)})</summary>
      <ul>
        {gaps.slice(0, MOST_GAPS).map((gap, index) => (
          <li key={index}>
            <PlaceLink place={gap.place} isPresent /> <Prose text={describeGap(gap)} />
          </li>
        ))}
        {gaps.length > MOST_GAPS && (
          <li className="muted">
            And {formatNumber(gaps.length - MOST_GAPS)} more, marked in the editor.
          </li>
        )}
      </ul>
    </details>
  );
}
