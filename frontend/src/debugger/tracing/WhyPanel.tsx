import { X } from "lucide-react";
import { useStore } from "zustand";
import { PlaceLink } from "../../run/PlaceLink";
import { Value } from "../../state/Value";
import { IconButton } from "../../ui/Button";
import { formatNumber } from "../../ui/format";
import { Prose } from "../../ui/Prose";
import { toastFailure } from "../../ui/toast";
import { useDebugger } from "../hooks";
import type { Cause } from "../inquiries";
import type { Answer } from "./Causes";
import { Column, Columns, Guards, Reads } from "./facts";

const bringIntoSight = (end: HTMLElement | null) => void end?.scrollIntoView({ block: "nearest" });

export function WhyPanel() {
  const { chain } = useStore(useDebugger().causes.store);
  return (
    <Columns>
      {chain.map((answer, index) =>
        "cause" in answer ? (
          <Why key={index} cause={answer.cause} keeping={index + 1} />
        ) : (
          <WhyNot key={index} {...answer} />
        ),
      )}
      <span key={`end ${chain.length}`} ref={bringIntoSight} />
    </Columns>
  );
}

function Why({ cause, keeping }: { cause: Cause; keeping: number }) {
  const { causes } = useDebugger();
  const { location, value, origin, step, agent, place, reads = [] } = cause;
  const when = (
    <button type="button" className="link" onClick={() => causes.goTo(cause).catch(toastFailure)}>
      step {formatNumber(step)}
    </button>
  );
  const sentence = {
    rule: (
      <>
        {agent} wrote it in {when}
      </>
    ),
    input: <>It came in as an input in {when}</>,
    edit: <>It was edited by hand in {when}</>,
    initial: "That is its initial value",
    never: "Nothing has written it",
  }[origin];
  const heading = (
    <code>
      {location} = <Value text={value} />
    </code>
  );
  return (
    <Column label={`Why ${location}`} heading={heading}>
      <p>
        {sentence}
        {place ? (
          <>
            : <PlaceLink place={place} />
          </>
        ) : (
          "."
        )}
      </p>
      <Reads reads={reads} step={step} keeping={keeping} />
    </Column>
  );
}

function WhyNot({ explanation, step, line, reads }: Exclude<Answer, { cause: Cause }>) {
  const { fired, message, place, guards = [] } = explanation;
  const heading = `Line ${line} ${fired ? "fired" : "did not fire"} in step ${formatNumber(step)}`;
  return (
    <Column label={heading} heading={heading}>
      <p>
        <Prose text={message} /> {place && <PlaceLink place={place} />}
      </p>
      <Guards guards={guards} />
      <Reads reads={reads} step={step} keeping={1} />
    </Column>
  );
}

export function WhyTools() {
  const { causes } = useDebugger();
  return <IconButton label="Close Why" icon={X} onClick={() => causes.close()} />;
}
