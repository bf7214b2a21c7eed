import { CircleAlert, CircleCheck, CircleDashed, Footprints, Network } from "lucide-react";
import { FindingText } from "../run/FindingText";
import { PlaceLink } from "../run/PlaceLink";
import { ENDINGS } from "../run/status";
import { Button } from "../ui/Button";
import { count } from "../ui/format";
import { Notice, type Tone } from "../ui/Notice";
import { Prose } from "../ui/Prose";
import { toastFailure } from "../ui/toast";
import { useWorkbench } from "../workbench/context";
import { FlawCounts, Timing } from "./Timing";
import type { Exploration, PropertyResult } from "./types";

const VERDICTS: Record<Exploration["verdict"], [title: string, tone: Tone]> = {
  ok: ["No failure", "accent"],
  reachable: ["Reachable", "accent"],
  unreachable: ["Unreachable", "accent"],
  incomplete: ["Incomplete", "warning"],
  invariant: [ENDINGS.invariant, "danger"],
  deadlock: [ENDINGS.deadlock, "danger"],
  clash: [ENDINGS.clash, "danger"],
  exhausted: [ENDINGS.exhausted, "danger"],
  error: [ENDINGS.error, "danger"],
  assertion: ["Failed assertion", "danger"],
  property: ["Broken property", "danger"],
};
const ICONS = {
  accent: CircleCheck,
  warning: CircleDashed,
  neutral: CircleDashed,
  danger: CircleAlert,
};
const STATUS_TONES: Record<PropertyResult["status"], Tone> = {
  holds: "accent",
  broken: "danger",
  unchecked: "warning",
};

export function Result({ path, result }: { path: string; result: Exploration }) {
  const { explorer } = useWorkbench();
  const [title, tone] = VERDICTS[result.verdict];
  const open = (index: number) => explorer.open(index).catch(toastFailure);
  const actions = (
    <>
      {result.traces.length > 0 && !result.timing?.best && (
        <Button small icon={Footprints} onClick={() => open(0)}>
          {result.verdict === "reachable" ? "Open the run" : "Open the counterexample"}
        </Button>
      )}
      {result.locations.length > 0 && (
        <Button small icon={Network} onClick={() => explorer.draw()}>
          Draw the states
        </Button>
      )}
    </>
  );
  return (
    <>
      <Notice label="Verdict" tone={tone} icon={ICONS[tone]} actions={actions}>
        <FindingText
          title={result.timing && result.verdict === "ok" ? "Analyzed" : title}
          finding={result.finding}
          isPresent
        />
        <ul className="explore-figures">
          <li>{path}</li>
          <li>{count(result.distinct_states, "distinct state")}</li>
          <li>depth {result.depth}</li>
          {result.timing && <FlawCounts timing={result.timing} />}
          <li>{result.seconds.toFixed(1)} s</li>
        </ul>
      </Notice>
      <div className="explore-details">
        {result.timing && <Timing timing={result.timing} open={open} />}
        {result.properties.length > 0 && (
          <section aria-label="Properties">
            <h3>Properties</h3>
            <ul className="remarks">
              {result.properties.map(({ name, status, reason, place, trace }, index) => (
                <li key={index}>
                  <span className={`badge ${STATUS_TONES[status]}`}>{status}</span>
                  <span>
                    <Prose text={`\`${name}\`${reason ? `, because ${reason}` : ""}`} />
                  </span>
                  {place && <PlaceLink place={place} isPresent />}
                  {typeof trace === "number" && (
                    <button
                      type="button"
                      className="link"
                      aria-label={`Open the counterexample to ${name}`}
                      onClick={() => open(trace)}
                    >
                      Counterexample
                    </button>
                  )}
                </li>
              ))}
            </ul>
          </section>
        )}
        {result.never_fired && (
          <section aria-label="Rules that never fire">
            <h3>Rules that never fire</h3>
            <ul className="remarks">
              {result.never_fired.map(({ message, place }, index) => (
                <li key={index}>
                  {place && <PlaceLink place={place} isPresent />}
                  <span>
                    <Prose text={message} />
                  </span>
                </li>
              ))}
              {result.never_fired.length === 0 && <li>None: every rule fires in some run.</li>}
            </ul>
          </section>
        )}
      </div>
    </>
  );
}
