import { CircleAlert, Dices, Footprints, History } from "lucide-react";
import { type FormEvent, useState } from "react";
import type { Ending } from "../api/types";
import { FindingText } from "../run/FindingText";
import { Refusal } from "../run/RunNotices";
import { ENDINGS } from "../run/status";
import { Button } from "../ui/Button";
import { Empty } from "../ui/Empty";
import { count, formatNumber } from "../ui/format";
import { Notice } from "../ui/Notice";
import { StartButton } from "../ui/StartButton";
import { useAction } from "../ui/useAction";
import { useWorkbench } from "../workbench/context";
import { FIELDS, useSeeds } from "./Seeds";
import type { Tally } from "./tally";
import "./seeds.css";

const SEEDS_AT_FIRST = 12;

export function SeedsPanel() {
  const { asked, tally, trouble, isOlder } = useSeeds((state) => state);
  return (
    <div className="explore">
      <Controls />
      {trouble && (
        <Notice label="Cannot try seeds" tone="danger" icon={CircleAlert}>
          <Refusal {...trouble} />
        </Notice>
      )}
      {isOlder && (
        <Notice label="Tried an older text" tone="warning" icon={History}>
          These are the runs of an older text. Try the seeds again to check the present one.
        </Notice>
      )}
      {!asked && !trouble && (
        <Empty icon={Dices} title="Each seed gives another run; try many to find one that fails">
          Choices, schedules and inputs are drawn at random. A failure opens in the debugger.
        </Empty>
      )}
      {(!trouble || tally.runs > 0) && <Summary />}
      <ul aria-label="Failures">
        {tally.causes.map((cause) => (
          <Failure key={cause.key} cause={cause} />
        ))}
      </ul>
    </div>
  );
}

function Controls() {
  const { seeds } = useWorkbench();
  const { form, isBusy } = useSeeds((state) => state);

  function submit(event: FormEvent) {
    event.preventDefault();
    void seeds.start();
  }

  return (
    <form
      className="panel-bar explore-controls seeds-controls"
      aria-label="Seeds to try"
      onSubmit={submit}
    >
      <StartButton label="Try seeds" icon={Dices} isBusy={isBusy} onCancel={() => seeds.cancel()} />
      <fieldset className="explore-bounds" aria-label="How many">
        {FIELDS.map(({ name, label, least, most }) => (
          <label key={name}>
            {label}
            <input
              className="field"
              type="number"
              required
              min={least}
              max={most}
              value={form[name]}
              onChange={({ target }) => seeds.fill(name, target.value)}
            />
          </label>
        ))}
      </fieldset>
    </form>
  );
}

function Summary() {
  const { asked, tally, isBusy } = useSeeds((state) => state);
  if (!asked) return null;
  const failed = tally.causes.reduce((sum, cause) => sum + cause.count, 0);
  const failing = new Set<string>(tally.causes.map(({ end }) => end));
  const made = `${formatNumber(tally.runs)} of ${count(asked.runs, "run")}`;
  const verdict = failed > 0 ? `${formatNumber(failed)} failed` : "none failed";
  const whole = tally.runs === asked.runs ? count(asked.runs, "run") : `Stopped after ${made}`;
  return (
    <div className="seeds-summary">
      <strong role="status" aria-label="Seeds tried" aria-live={isBusy ? "off" : "polite"}>
        {isBusy ? `${tally.runs > 0 ? made : "Waiting for a worker"}…` : `${whole}: ${verdict}`}
      </strong>
      {isBusy && <progress aria-label="Runs made" value={tally.runs} max={asked.runs} />}
      {Object.entries(tally.ends)
        .sort(([one], [other]) => one.localeCompare(other))
        .map(([end, amount]) => (
          <span key={end} className={`badge ${failing.has(end) ? "danger" : "accent"}`}>
            {ENDINGS[end as Ending["end"]]}: {formatNumber(amount)}
          </span>
        ))}
      {tally.cutShort > 0 && (
        <span className="badge warning">Cut short for time: {formatNumber(tally.cutShort)}</span>
      )}
      <span className="muted">
        {asked.file.path}, up to {count(asked.steps, "step")} each
      </span>
    </div>
  );
}

function Failure({ cause }: { cause: Tally["causes"][number] }) {
  const { seeds } = useWorkbench();
  const [open, isOpening] = useAction((seed: number) => seeds.open(seed));
  const [showsAll, setShowsAll] = useState(false);
  const [shortest] = cause.runs;
  const shown = showsAll ? cause.runs : cause.runs.slice(0, SEEDS_AT_FIRST);

  return (
    <li className="seeds-failure">
      <div className="spacer">
        <FindingText title={ENDINGS[cause.end]} finding={cause.finding} isPresent />
        <p className="seeds-list">
          <span className="muted">{count(cause.count, "seed")}:</span>
          {shown.map(({ seed, steps }) => (
            <button
              key={seed}
              type="button"
              className="link"
              aria-label={`Open seed ${seed}`}
              title={`Fails after ${count(steps, "step")}`}
              onClick={() => open(seed)}
            >
              {seed}
            </button>
          ))}
          {cause.runs.length > SEEDS_AT_FIRST && (
            <button type="button" className="link" onClick={() => setShowsAll(!showsAll)}>
              {showsAll ? "fewer" : "more…"}
            </button>
          )}
          {showsAll && cause.count > shown.length && (
            <span className="muted">and {count(cause.count - shown.length, "other")}</span>
          )}
        </p>
      </div>
      {shortest && (
        <Button
          small
          icon={Footprints}
          aria-disabled={isOpening}
          onClick={() => open(shortest.seed)}
        >
          Open the shortest ({count(shortest.steps, "step")})
        </Button>
      )}
    </li>
  );
}
