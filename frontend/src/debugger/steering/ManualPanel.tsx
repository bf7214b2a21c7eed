import { GitFork, Hand, StepForward, X } from "lucide-react";
import { useId } from "react";
import { useStore } from "zustand";
import { FindingText } from "../../run/FindingText";
import { NoStep } from "../../run/NoStep";
import { PlaceLink } from "../../run/PlaceLink";
import { Button, IconButton } from "../../ui/Button";
import { Pending } from "../../ui/Empty";
import { formatNumber } from "../../ui/format";
import { Prose } from "../../ui/Prose";
import { toastFailure } from "../../ui/toast";
import { type Spot, useDebugger, useSpot } from "../hooks";
import { type Decision, type Plan, type Preview, useInquiry } from "../inquiries";
import { Column, Columns, Updates } from "../tracing/facts";

const VERBS = {
  choose: "chooses",
  selection: "selects",
  accept: "accepts",
  rule: "picks a rule",
  duration: "takes the time",
  amount: "uses the amount",
  yield: "yields",
  random: "draws",
  input: "is",
};

export function ManualPanel() {
  const spot = useSpot();
  if (spot) return <Planner {...spot} />;
  return (
    <NoStep icon={Hand} title="Here you decide each step">
      Press Restart to start a run.
    </NoStep>
  );
}

function Planner({ run, step }: Spot) {
  const { steering } = useDebugger();
  const plan = useStore(steering.store, (state) => state.plan);
  const request = useInquiry(run.id, { type: "preview", step, plan });
  const { reply: preview, asked } = request;
  if (!preview || !asked) return <Pending what="the preview" request={request} />;
  const isStale = asked.step !== step;
  const wanted = plan ?? preview.plan;
  const change = (part: Plan) =>
    isStale || steering.store.setState({ plan: { ...wanted, ...part } });

  const choices = preview.decisions.filter(({ kind }) => kind !== "input");
  function control(decision: Decision, key: number) {
    const { kind, subject } = decision;
    const own = choices.filter((each) => each.subject === subject);
    const index = own.indexOf(decision);
    const picked = kind === "input" ? wanted.inputs?.[subject] : wanted.choices?.[subject]?.[index];
    const pick = (answer: string) => {
      if (kind === "input") return change({ inputs: { ...wanted.inputs, [subject]: answer } });
      const answers = own.map((each) => (each === decision ? answer : each.answer));
      change({ choices: { ...wanted.choices, [subject]: answers } });
    };
    const isSettled = JSON.stringify(asked?.plan) === JSON.stringify(plan);
    const answer = isSettled ? decision.answer : (picked ?? decision.answer);
    return <Choice key={key} decision={decision} answer={answer} onPick={pick} />;
  }

  const picksAgents = ["one", "subset"].includes(preview.schedule) && preview.ready.length > 1;
  return (
    <Columns>
      {picksAgents && <Movers preview={preview} agents={wanted.agents ?? []} change={change} />}
      <Column label="Choices and inputs">
        {preview.decisions.length === 0 && <p className="muted">This step has none.</p>}
        <ul className="facts">{preview.decisions.map(control)}</ul>
        {preview.notes.map((note) => (
          <p key={note} className="field-error" role="alert">
            <Prose text={note} />
          </p>
        ))}
      </Column>
      <Column label={`Preview of step ${formatNumber(asked.step + 1)}`}>
        {preview.ending && (
          <div className="field-error">
            <FindingText title="The run ends" finding={preview.ending} />
          </div>
        )}
        <Updates updates={preview.updates} total={preview.update_count} />
        {preview.output.map((text, index) => (
          <p key={index}>
            <span className="muted">prints</span> <code>{text}</code>
          </p>
        ))}
      </Column>
    </Columns>
  );
}

interface MoversProps {
  preview: Preview;
  agents: string[];
  change: (part: Plan) => void;
}

function Movers({ preview: { schedule, ready }, agents, change }: MoversProps) {
  const name = useId();
  function toggle(agent: string) {
    const others = schedule === "one" ? [] : agents.filter((each) => each !== agent);
    const isDropped = agents.includes(agent) && others.length > 0;
    change({ agents: isDropped ? others : [...others, agent] });
  }
  return (
    <Column label="Who moves">
      <div className="movers">
        {ready.map((agent) => (
          <label key={agent} className="check">
            <input
              type={schedule === "one" ? "radio" : "checkbox"}
              name={name}
              checked={agents.includes(agent)}
              onChange={() => toggle(agent)}
            />
            <code>{agent}</code>
          </label>
        ))}
      </div>
    </Column>
  );
}

interface ChoiceProps {
  decision: Decision;
  answer: string;
  onPick: (answer: string) => void;
}

function Choice({
  decision: { kind, subject, place, options, is_cut },
  answer,
  onPick,
}: ChoiceProps) {
  const id = useId();
  const isTyped = is_cut || !options.some((option) => option.answer === answer);
  const listed = options.map((option) => (
    <option key={option.answer} value={option.answer}>
      {option.label}
    </option>
  ));
  return (
    <li>
      <label htmlFor={id}>
        <code>{subject}</code> {VERBS[kind]}
      </label>
      {isTyped ? (
        <>
          <input
            key={answer}
            id={id}
            className="field code"
            list={`${id}-options`}
            defaultValue={answer}
            spellCheck={false}
            autoCapitalize="off"
            onBlur={({ target }) => target.value !== answer && onPick(target.value)}
            onKeyDown={({ key, currentTarget }) => key === "Enter" && onPick(currentTarget.value)}
          />
          <datalist id={`${id}-options`}>{listed}</datalist>
        </>
      ) : (
        <select
          id={id}
          className="field code"
          value={answer}
          onChange={({ target }) => onPick(target.value)}
        >
          {listed}
        </select>
      )}
      {place && <PlaceLink place={place} />}
    </li>
  );
}

export function ManualTools() {
  const { steering } = useDebugger();
  const { plan, isBusy } = useStore(steering.store);
  const spot = useSpot();
  const forks = spot !== null && (spot.step < spot.run.step || spot.run.ending !== null);
  const isOff = !spot || isBusy || (forks && plan === null);
  return (
    <>
      <Button
        small
        tone="primary"
        icon={forks ? GitFork : StepForward}
        title={forks ? "Change a choice to go another way. This run is kept." : undefined}
        aria-disabled={isOff}
        onClick={() => isOff || steering.makeStep().catch(toastFailure)}
      >
        {forks ? "Fork with this step" : "Make this step"}
      </Button>
      <IconButton label="Leave manual mode" icon={X} onClick={() => steering.setManual(false)} />
    </>
  );
}
