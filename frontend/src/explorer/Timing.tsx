// The analysis of a timed model. It takes the place of an exploration, and shares its bounds.
import { Timer } from "lucide-react";
import type { FormEvent } from "react";
import { PlaceLink } from "../run/PlaceLink";
import { Button } from "../ui/Button";
import { count } from "../ui/format";
import { Prose } from "../ui/Prose";
import { useWorkbench } from "../workbench/context";
import { useExplorer } from "./Explorer";
import type { TimingResult } from "./types";

const FIELDS = [
  { field: "start", label: "Time from", placeholder: "a condition, or the start" },
  { field: "end", label: "until", placeholder: "a condition, or the halt" },
] as const;

export function TimingControls() {
  const { explorer } = useWorkbench();
  const form = useExplorer((state) => state.form);
  function submit(event: FormEvent) {
    event.preventDefault();
    void explorer.start({ analyses: true });
  }
  return (
    <form className="panel-bar explore-controls" aria-label="Analysis" onSubmit={submit}>
      <Button small type="submit" icon={Timer}>
        Analyze
      </Button>
      {FIELDS.map(({ field, label, placeholder }) => (
        <label key={field} className="explore-reach">
          {label}
          <input
            className="field"
            placeholder={placeholder}
            spellCheck={false}
            autoCapitalize="off"
            value={form[field]}
            onChange={({ target }) => explorer.fill({ [field]: target.value })}
          />
        </label>
      ))}
    </form>
  );
}

/** For the verdict's line, since the list itself may be out of sight. */
export function FlawCounts({ timing: { machines } }: { timing: TimingResult }) {
  const kinds = machines.flatMap(({ flaws }) => flaws.map(({ kind }) => kind));
  const counted = (kind: string) => count(kinds.filter((each) => each === kind).length, kind);
  return (
    <>
      <li>
        {machines.some(({ has_more_gaps }) => has_more_gaps) && "more than "}
        {counted("gap")}
      </li>
      <li>{counted("overlap")}</li>
      {kinds.includes("undecided") && <li>some undecided</li>}
    </>
  );
}

interface TimingProps {
  timing: TimingResult;
  open: (trace: number) => void;
}

export function Timing({
  timing: { machines, stretch, best, worst, peaks = [] },
  open,
}: TimingProps) {
  const link = (trace: number | null, what: string) =>
    trace !== null && (
      <button
        type="button"
        className="link"
        aria-label={`Open the run of ${what}`}
        onClick={() => open(trace)}
      >
        Open the run
      </button>
    );
  const flaws = machines.flatMap(({ machine, flaws }) =>
    flaws.map((flaw) => ({ machine, ...flaw })),
  );
  const sound = machines.filter(({ flaws }) => flaws.length === 0).map(({ machine }) => machine);
  return (
    <>
      {best && worst && (
        <section aria-label="Times">
          <h3>
            <Prose text={`Time ${stretch}`} />
          </h3>
          <ul className="remarks">
            {[
              { name: "Best", otherwise: "none", ...best },
              { name: "Worst", otherwise: "no bound", ...worst },
            ].map(({ name, otherwise, time, remark, trace }) => (
              <li key={name}>
                <span>
                  {name}: <strong>{time ?? otherwise}</strong>
                  {remark && <Prose text={`; ${remark}`} />}
                </span>
                {link(trace, `the ${name.toLowerCase()} time`)}
              </li>
            ))}
          </ul>
        </section>
      )}
      {peaks.length > 0 && (
        <section aria-label="Peaks">
          <h3>Peaks</h3>
          <ul className="remarks">
            {peaks.map(({ resource, amount, size, trace }) => (
              <li key={resource}>
                {amount > size && <span className="badge danger">exhausted</span>}
                <span>
                  <code>{resource}</code>: <strong>{amount}</strong> of {size}
                </span>
                {link(trace, `the peak of ${resource}`)}
              </li>
            ))}
          </ul>
        </section>
      )}
      <section aria-label="Gaps and overlaps">
        <h3>Gaps and overlaps</h3>
        <ul className="remarks">
          {flaws.map(({ machine, kind, message, places }, index) => (
            <li key={index}>
              <span className="badge warning">{kind}</span>
              <span>
                <Prose text={`In ${machine}, ${message}.`} />
              </span>
              {places.map((place, number) => (
                <PlaceLink key={number} place={place} isPresent />
              ))}
            </li>
          ))}
          {machines
            .filter(({ has_more_gaps }) => has_more_gaps)
            .map(({ machine }) => (
              <li key={machine}>{machine} has more gaps than these.</li>
            ))}
          {sound.length > 0 && (
            <li className="muted">Complete and consistent: {sound.join(", ")}.</li>
          )}
        </ul>
      </section>
    </>
  );
}
