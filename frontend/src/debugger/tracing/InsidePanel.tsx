import { useQuery } from "@tanstack/react-query";
import {
  ArrowDownToDot,
  ArrowUpFromDot,
  Footprints,
  RedoDot,
  TriangleAlert,
  UndoDot,
  X,
} from "lucide-react";
import { useStore } from "zustand";
import { spellKey } from "../../commands/keys";
import { Value } from "../../state/Value";
import { IconButton } from "../../ui/Button";
import { Empty, Pending } from "../../ui/Empty";
import { count, formatNumber } from "../../ui/format";
import { Notice } from "../../ui/Notice";
import { Prose } from "../../ui/Prose";
import { useSelection } from "../../workbench/context";
import { useDebugger } from "../hooks";
import { type ClashView, type Moment, momentQuery, type StepTrace } from "../inquiries";
import { Column, Columns, Guards, Reads, Stack, Updates } from "./facts";

const MOST_STOPS = 12;
const OUTCOMES = {
  completed: "moved",
  suspended: "waits for an answer",
  blocked: "is blocked",
  failed: "failed",
};

export function InsidePanel() {
  const { trace, moment } = useDebugger();
  const traced = useStore(trace.store);
  const paused = useStore(moment.store);
  const isAtRule = useSelection(({ inside }) => inside !== null && inside.event !== null);
  if (isAtRule && !paused.loaded) {
    return <Pending what="the rule" request={{ ...paused, refetch: moment.refetch }} />;
  }
  if (traced.error) {
    return <Pending what="the step" request={{ ...traced, refetch: trace.refetch }} />;
  }
  if (!traced.loaded) {
    return (
      <Empty icon={Footprints} title="Look inside a step">
        Step into the next one with {spellKey("F11")}, or set a breakpoint, to see its calls,
        variables, guards and updates, rule by rule.
      </Empty>
    );
  }
  const { wish, result } = traced.loaded;
  const caveat =
    (result.disagreement && `This step does not fit its sources: ${result.disagreement}`) ||
    (result.is_cut &&
      `Only its first ${count(result.event_count, "rule")} can be stepped through.`);
  return (
    <>
      {caveat && (
        <Notice label="Caveat" tone="warning" icon={TriangleAlert}>
          <Prose text={caveat} />
        </Notice>
      )}
      <Columns>
        {paused.loaded ? (
          <AtRule moment={paused.loaded.result} />
        ) : result.clash ? (
          <Clash run={wish.run} step={result.step} clash={result.clash} />
        ) : (
          <Moves run={wish.run} trace={result} />
        )}
      </Columns>
    </>
  );
}

function AtRule({ moment }: { moment: Moment }) {
  const { agent, step, stack, guards, reads } = moment;
  return (
    <>
      <Column label="Call stack">
        <Stack frames={stack} />
        <p className="muted">
          {agent}’s move in step {formatNumber(step)}.
          {moment.is_replayed && " It passed here before it was suspended."}
        </p>
      </Column>
      <Column label="Guards and reads">
        <Guards guards={guards} />
        <Reads reads={reads} step={step} />
        {guards.length + reads.length === 0 && <p className="muted">None.</p>}
      </Column>
      <Column label="Updates so far">
        <Updates updates={moment.updates} total={moment.update_count} />
      </Column>
    </>
  );
}

function Clash({ run, step, clash }: { run: string; step: number; clash: ClashView }) {
  return clash.sides.map(({ agent, value, event, stack }, index) => (
    <Column
      key={index}
      label={index ? "Second update" : "First update"}
      heading={
        <>
          <span className="badge danger">{agent}</span>
          <code>
            {clash.location} := <Value text={value} />
          </code>
          {event !== null && <EnterLink step={step} event={event} text="Step from here" />}
        </>
      }
    >
      <Stack frames={stack} />
      {event !== null && <Circumstances run={run} step={step} event={event} />}
    </Column>
  ));
}

function Moves({ run, trace: { step, moves, event_count } }: { run: string; trace: StepTrace }) {
  const stops = moves.filter(({ last_event }) => last_event !== null).slice(0, MOST_STOPS);
  const others = moves.filter((move) => !stops.includes(move));
  return (
    <>
      {stops.map(({ agent, outcome, last_event: event }) => (
        <Column
          key={agent}
          label={agent}
          heading={
            <>
              {agent} {OUTCOMES[outcome]}
              <EnterLink step={step} event={event ?? 0} text="Step from here" />
            </>
          }
        >
          <Circumstances run={run} step={step} event={event ?? 0} withStack />
        </Column>
      ))}
      {(others.length > 0 || stops.length === 0) && (
        <Column label={`Moves of step ${formatNumber(step)}`}>
          {moves.length === 0 && <p className="muted">No agent moved.</p>}
          <ul className="facts">
            {others.map(({ agent, outcome, first_event }) => (
              <li key={agent}>
                <code>{agent}</code> <span className="muted">{OUTCOMES[outcome]}</span>
                {first_event < event_count && (
                  <EnterLink step={step} event={first_event} text="Step through" />
                )}
              </li>
            ))}
          </ul>
        </Column>
      )}
    </>
  );
}

function EnterLink({ step, event, text }: { step: number; event: number; text: string }) {
  const debug = useDebugger();
  return (
    <button type="button" className="link" onClick={() => debug.lookInside(step, event)}>
      {text}
    </button>
  );
}

function Circumstances(props: { run: string; step: number; event: number; withStack?: boolean }) {
  const request = useQuery(momentQuery(props.run, props.step, props.event));
  if (!request.data) return <Pending what="the rule" request={request} />;
  return (
    <>
      {props.withStack && <Stack frames={request.data.stack} />}
      <Guards guards={request.data.guards} />
      <Reads reads={request.data.reads} step={props.step} />
    </>
  );
}

const WAYS = [
  { way: "back", label: "Previous rule", icon: UndoDot, key: "Shift-F10" },
  { way: "over", label: "Step over", icon: RedoDot, key: "F10" },
  { way: "into", label: "Next rule", icon: ArrowDownToDot, key: "F11" },
  { way: "out", label: "Step out", icon: ArrowUpFromDot, key: "Shift-F11" },
] as const;

export function InsideTools() {
  const debug = useDebugger();
  const inside = useSelection((selected) => selected.inside);
  if (!inside) return null;
  return (
    <>
      {inside.event !== null &&
        WAYS.map(({ way, label, icon, key }) => (
          <IconButton
            key={way}
            label={label}
            title={`${label} (${spellKey(key)})`}
            icon={icon}
            onClick={() => debug.move(way)}
          />
        ))}
      <IconButton label="Leave the step" icon={X} onClick={() => debug.leave()} />
    </>
  );
}
