import { Check, X } from "lucide-react";
import type { ReactNode } from "react";
import type { UpdateRow } from "../../api/types";
import { PlaceLink } from "../../run/PlaceLink";
import { Value } from "../../state/Value";
import { count } from "../../ui/format";
import { toastFailure } from "../../ui/toast";
import { useRunner } from "../../workbench/context";
import { useDebugger } from "../hooks";
import type { CallFrame, Guard, NamedValue, Read } from "../inquiries";

/** Columns side by side, which scroll as one. */
export function Columns({ children }: { children: ReactNode }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <div className="columns" tabIndex={0}>
      {children}
    </div>
  );
}

interface ColumnProps {
  label: string;
  heading?: ReactNode;
  children: ReactNode;
}

export function Column({ label, heading, children }: ColumnProps) {
  return (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset is for form controls
    <div className="column" role="group" aria-label={label}>
      <h2 className={heading ? "column-heading" : "eyebrow"}>{heading ?? label}</h2>
      {children}
    </div>
  );
}

function Values({ values }: { values: NamedValue[] }) {
  return values.map(({ text, value }, index) => (
    <code key={index} className="named-value">
      <span className="muted">{text} = </span>
      <Value text={value} />
    </code>
  ));
}

export function Stack({ frames }: { frames: CallFrame[] }) {
  const main = useRunner(({ run }) => run?.path);
  return (
    <ul className="facts" aria-label="Calls">
      {frames.map(({ name, place, variables }, index) => (
        <li key={index}>
          {/* Only in the main file does the link name the rule. */}
          {place?.file !== main && <span>{name}</span>}
          {place && <PlaceLink place={{ ...place, rule: name }} />}
          <Values values={variables} />
        </li>
      ))}
    </ul>
  );
}

export function Guards({ guards }: { guards: Guard[] }) {
  if (guards.length === 0) return null;
  return (
    <ul className="facts" aria-label="Guards">
      {guards.map(({ text, holds, values }, index) => (
        <li key={index}>
          <span className={holds ? "badge accent" : "badge danger"}>
            {holds ? <Check aria-hidden /> : <X aria-hidden />}
            {String(holds)}
          </span>
          <code>{text}</code>
          <Values values={values} />
        </li>
      ))}
    </ul>
  );
}

export function WhyButton({ location, ask }: { location: string; ask: () => Promise<unknown> }) {
  return (
    <button
      type="button"
      className="link"
      aria-label={`Why? ${location}`}
      onClick={() => ask().catch(toastFailure)}
    >
      Why?
    </button>
  );
}

/** `keeping` is how many links of the chain of answers lead here. */
export function Reads({ reads, step, keeping }: { reads: Read[]; step: number; keeping?: number }) {
  const { causes } = useDebugger();
  if (reads.length === 0) return null;
  return (
    <ul className="facts" aria-label="Reads">
      {reads.map((read) => (
        <li key={read.location}>
          <span className="muted">read</span>
          <code>
            {read.location} = <Value text={read.value} />
          </code>
          <WhyButton location={read.location} ask={() => causes.follow(read, step, keeping)} />
        </li>
      ))}
    </ul>
  );
}

export function Updates({ updates, total }: { updates: UpdateRow[]; total: number }) {
  if (total === 0) return <p className="muted">No updates.</p>;
  return (
    <ul className="facts">
      {updates.map(({ agent, location, was, becomes, place }, index) => (
        <li key={index} title={`By ${agent}`}>
          <code>
            {location}:{" "}
            <span className="muted">
              <Value text={was} was={becomes} /> →{" "}
            </span>
            <Value text={becomes} was={was} />
          </code>
          {place && <PlaceLink place={place} />}
        </li>
      ))}
      {total > updates.length && (
        <li className="muted">And {count(total - updates.length, "other")}.</li>
      )}
    </ul>
  );
}
