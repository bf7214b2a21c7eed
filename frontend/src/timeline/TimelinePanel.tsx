import {
  ChartGantt,
  Download,
  FileImage,
  Maximize,
  Sheet,
  SlidersHorizontal,
  Variable,
  ZoomIn,
  ZoomOut,
} from "lucide-react";
import { DropdownMenu } from "radix-ui";
import { type ReactNode, useEffect, useEffectEvent, useState } from "react";
import { create } from "zustand";
import type { Run } from "../api/types";
import { download } from "../files/download";
import { isTimed } from "../files/kinds";
import { IconButton } from "../ui/Button";
import { Empty, Pending } from "../ui/Empty";
import { Menu, MenuCheck, MenuChoice, MenuItem } from "../ui/Menu";
import { useEnlarging } from "../ui/useEnlarging";
import { useRunner, useSelection, useWorkbench } from "../workbench/context";
import { Chart, ZOOM_STEP } from "./Chart";
import { type Draw, useDraws } from "./draws";
import { asCsv, asSvg } from "./exporting";
import { formatAmount, type History } from "./History";
import { rowsOf } from "./Picture";
import { useHistory } from "./useHistory";
import { showing, type View, zoomed } from "./view";
import "./timeline.css";

const DRAWS: { value: Draw; label: string }[] = [
  { value: "random", label: "at random" },
  { value: "least", label: "at their least" },
  { value: "greatest", label: "at their greatest" },
];

const useChosen = create<{ variables: string[] }>(() => ({ variables: [] }));

export function TimelinePanel() {
  const run = useRunner((state) => state.run);
  const { editors } = useWorkbench();
  const { className, button, setLarge } = useEnlarging("timeline");
  // A link to the text must not lead behind it.
  useEffect(
    () => editors.store.subscribe((now, before) => now.visit !== before.visit && setLarge(false)),
    [editors, setLarge],
  );
  if (run && isTimed(run.path)) {
    return (
      <div className={className}>
        <RunTimeline key={run.id} run={run} enlarge={button} />
      </div>
    );
  }
  return (
    <Empty icon={ChartGantt} title="What each machine does when will appear here">
      Press Step or Run.
    </Empty>
  );
}

interface TimelineProps {
  run: Run;
  enlarge: ReactNode;
}

function RunTimeline({ run, enlarge }: TimelineProps) {
  const { history, ...request } = useHistory(run);
  if (!history || request.error) return <Pending what="the timeline" request={request} />;
  return <Timeline run={run} history={history} enlarge={enlarge} />;
}

function Timeline({ run, history, enlarge }: TimelineProps & { history: History }) {
  const { runner, selection } = useWorkbench();
  const step = Math.min(
    useSelection((selected) => selected.step),
    run.step,
  );
  const [zoom, setZoom] = useState<View | null>(null);
  const rows = rowsOf(history, useChosen().variables);
  const whole = { from: 0, to: history.horizon || 1 };
  const [view, cursor] = [zoom ?? whole, history.instants[step] ?? null];
  // While it shows everything, it goes on doing so as the run grows.
  const show = (next: View) => setZoom(next.to - next.from < whole.to ? next : null);

  const follow = useEffectEvent((time: number) => zoom && setZoom(showing(zoom, time, whole)));
  useEffect(() => void (cursor !== null && follow(cursor)), [cursor]);

  function zoomBy(factor: number) {
    const isInView = cursor !== null && view.from <= cursor && cursor <= view.to;
    show(zoomed(view, factor, isInView ? cursor : (view.from + view.to) / 2, whole));
  }

  function pick(picked: number) {
    runner.pause();
    // The picks with which a run has ended belong to no step of it.
    selection.go({ step: Math.min(picked, run.step) });
  }

  const name = `run-${run.number}-timeline`;
  const saveSvg = () =>
    download(`${name}.svg`, asSvg(history, rows, view, `Timeline of ${run.path}`));
  return (
    <>
      <div className="timeline-bar">
        <Readout history={history} time={cursor} />
        <IconButton label="Zoom in" icon={ZoomIn} onClick={() => zoomBy(ZOOM_STEP)} />
        <IconButton label="Zoom out" icon={ZoomOut} onClick={() => zoomBy(1 / ZOOM_STEP)} />
        <IconButton label="Show the whole run" icon={Maximize} onClick={() => setZoom(null)} />
        <VariableMenu names={history.heading.variables} />
        <DrawMenu history={history} />
        <Menu trigger={<IconButton label="Export the timeline" icon={Download} />}>
          <MenuItem icon={FileImage} onSelect={saveSvg}>
            SVG of this view
          </MenuItem>
          <MenuItem icon={Sheet} onSelect={() => download(`${name}.csv`, asCsv(history, rows))}>
            CSV of the whole run
          </MenuItem>
        </Menu>
        {enlarge}
      </div>
      <Chart
        {...{ history, rows, view, whole, cursor }}
        onView={show}
        onZoom={zoomBy}
        onPick={pick}
      />
    </>
  );
}

function Readout({ history, time }: { history: History; time: number | null }) {
  if (time === null) return <p className="timeline-readout">Reading the run…</p>;
  return (
    <p className="timeline-readout" role="status" aria-label="At this step" aria-live="off">
      <strong>Time {formatAmount(time)}</strong>
      {history.resources.map(({ name, size }, index) => {
        const holders = history.holders(index, time);
        const total = history.inUse(index, time);
        const shares = holders.map(({ machine, amount }) => `${machine} ${formatAmount(amount)}`);
        return (
          <span key={name} className={total > size ? "exhausted" : undefined} hidden={total === 0}>
            {name} {total > size && "is exhausted, "}
            {total} of {size}: {shares.join(", ")}
          </span>
        );
      })}
    </p>
  );
}

function VariableMenu({ names }: { names: string[] }) {
  const { variables } = useChosen();
  if (names.length === 0) return null;
  const toggle = (name: string, isOn: boolean) =>
    useChosen.setState({
      variables: isOn ? [...variables, name] : variables.filter((each) => each !== name),
    });
  return (
    <Menu trigger={<IconButton label="Show variables" icon={Variable} />}>
      {names.map((name) => (
        <MenuCheck
          key={name}
          checked={variables.includes(name)}
          onChange={(is) => toggle(name, is)}
        >
          <code>{name}</code>
        </MenuCheck>
      ))}
    </Menu>
  );
}

/** A change starts the run anew. */
function DrawMenu({ history: { heading } }: { history: History }) {
  const { runner } = useWorkbench();
  const { durations, amounts } = heading;
  useEffect(() => useDraws.setState({ durations, amounts }), [durations, amounts]);
  const choice = (what: "durations" | "amounts", title: string) => (
    <MenuChoice
      options={DRAWS.map(({ value, label }) => ({ value, label: `${title} ${label}` }))}
      value={heading[what]}
      onChange={(draw) => {
        useDraws.setState({ [what]: draw });
        void runner.runAgain();
      }}
    />
  );
  return (
    <Menu
      trigger={
        <IconButton label="Run again with other durations or amounts" icon={SlidersHorizontal} />
      }
    >
      {choice("durations", "Durations")}
      <DropdownMenu.Separator className="timeline-separator" />
      {choice("amounts", "Amounts")}
    </Menu>
  );
}
