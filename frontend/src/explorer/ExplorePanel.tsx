import { CircleAlert, History, Radar } from "lucide-react";
import { type FormEvent, useEffect, useRef } from "react";
import { isConfig, isPlusCal } from "../files/kinds";
import { Refusal } from "../run/RunNotices";
import { useHasTimeline } from "../timeline/panels";
import { Empty } from "../ui/Empty";
import { count, formatNumber } from "../ui/format";
import { Notice } from "../ui/Notice";
import { StartButton } from "../ui/StartButton";
import { useOpenFile, useProject, useWorkbench } from "../workbench/context";
import { BOUNDS, isBusy, useExplorer } from "./Explorer";
import { Result } from "./Result";
import { TimingControls } from "./Timing";
import type { SearchProgress } from "./types";

const PHASES: Record<SearchProgress["phase"], string> = {
  states: "Visiting states",
  properties: "Checking properties",
  trace: "Finding the trace",
  graph: "Drawing the graph",
};

export function ExplorePanel() {
  const { explorer } = useWorkbench();
  useEffect(() => void explorer.load(), [explorer]);
  const isTimed = useHasTimeline();
  const outcome = useRef<HTMLDivElement>(null);
  const busy = useExplorer(isBusy);
  const wasBusy = useRef(busy);
  // In a low pane the forms would leave no room for what was asked for.
  useEffect(() => {
    if (wasBusy.current && !busy) outcome.current?.scrollIntoView({ block: "nearest" });
    wasBusy.current = busy;
  }, [busy]);
  return (
    <div className="explore">
      <Controls />
      {isTimed && <TimingControls />}
      <div ref={outcome} className="explore-outcome">
        <Status />
      </div>
    </div>
  );
}

function Controls() {
  const { explorer } = useWorkbench();
  const form = useExplorer((state) => state.form);
  const busy = useExplorer(isBusy);
  const file = useOpenFile();
  const configs = useProject().files.filter(({ path }) => isConfig(path));

  function submit(event: FormEvent) {
    event.preventDefault();
    void explorer.start();
  }

  return (
    <form className="panel-bar explore-controls" aria-label="Exploration" onSubmit={submit}>
      <StartButton
        label="Explore"
        icon={Radar}
        isBusy={busy}
        onCancel={() => void explorer.cancel()}
      />
      <label className="explore-reach">
        Can it reach
        <input
          className="field"
          placeholder="a condition, if you like"
          spellCheck={false}
          autoCapitalize="off"
          value={form.reach}
          onChange={({ target }) => explorer.fill({ reach: target.value })}
        />
      </label>
      {file && isPlusCal(file.path) && configs.length > 0 && (
        <label>
          Configuration
          <select
            className="field"
            value={form.config}
            onChange={({ target }) => explorer.fill({ config: target.value })}
          >
            <option value="">The model’s own</option>
            {configs.map(({ id, path }) => (
              <option key={id} value={id}>
                {path}
              </option>
            ))}
          </select>
        </label>
      )}
      <fieldset className="explore-bounds" aria-label="Bounds">
        {BOUNDS.map(({ field, label, least }) => (
          <label key={field}>
            {label}
            <input
              className="field"
              type="number"
              min={least}
              max={Number.MAX_SAFE_INTEGER}
              placeholder="any"
              value={form[field]}
              onChange={({ target }) => explorer.fill({ [field]: target.value })}
            />
          </label>
        ))}
      </fieldset>
    </form>
  );
}

function Status() {
  const { exploration, trouble, isStarting } = useExplorer((state) => state);
  const failure = trouble ?? (isStarting ? null : exploration?.failure);
  if (failure) {
    return (
      <Notice label="Cannot explore" tone="danger" icon={CircleAlert}>
        <Refusal {...failure} />
      </Notice>
    );
  }
  if (isStarting) return <Searching progress={null} />;
  if (!exploration) {
    return (
      <Empty icon={Radar} title="A run shows one way that things can go; exploring tries them all">
        It finds broken invariants, clashes, deadlocks and errors, and the shortest run to each.
      </Empty>
    );
  }
  if (!exploration.result) return <Searching progress={exploration.progress} />;
  return (
    <>
      {exploration.is_outdated && (
        <Notice label="Explored an older text" tone="warning" icon={History}>
          This is the result for an older text. Explore again to check the present one.
        </Notice>
      )}
      <Result path={exploration.path} result={exploration.result} />
    </>
  );
}

function Searching({ progress }: { progress: SearchProgress | null }) {
  const rate = progress && Math.round(progress.distinct_states / Math.max(progress.seconds, 0.1));
  return (
    <div className="explore-progress" role="status" aria-label="Progress" aria-live="off">
      <strong>{progress ? PHASES[progress.phase] : "Waiting for a worker"}…</strong>
      {progress && (
        <ul className="explore-figures">
          <li>{count(progress.distinct_states, "distinct state")}</li>
          <li>{formatNumber(progress.waiting)} waiting</li>
          <li>depth {formatNumber(progress.depth)}</li>
          <li>{formatNumber(rate ?? 0)} a second</li>
          <li>{formatNumber(Math.floor(progress.seconds))} s</li>
        </ul>
      )}
    </div>
  );
}
