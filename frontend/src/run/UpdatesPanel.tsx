import { ListChecks, TriangleAlert } from "lucide-react";
import { useEffect } from "react";
import type { UpdateRow } from "../api/types";
import { WhyButton } from "../debugger/tracing/facts";
import { Value } from "../state/Value";
import { Empty } from "../ui/Empty";
import { formatNumber } from "../ui/format";
import { Notice } from "../ui/Notice";
import { Term } from "../ui/Term";
import { FIRST_WINDOW, VirtualTable } from "../ui/VirtualTable";
import { useRunner, useStep, useWorkbench } from "../workbench/context";
import { FindingText } from "./FindingText";
import { NoStep } from "./NoStep";
import { PlaceLink } from "./PlaceLink";

/** A row for a request that is sent or answered, which is no location. */
const REQUEST = /^request#\d+$/;

export function UpdatesPanel() {
  const { steps } = useWorkbench();
  const { view, query } = useStep();
  const hasNoSteps = useRunner(({ run }) => run?.step === 0 && run.ending !== null);
  useEffect(() => () => steps.setWindow("updates", FIRST_WINDOW), [steps]);
  if (!view) {
    return (
      <NoStep icon={ListChecks} title="Each step’s updates will appear here">
        Press Step to see what changes, and which rule changes it.
      </NoStep>
    );
  }
  return (
    <>
      <div className="run-notices">
        {view.warnings.map((warning) => (
          <Notice key={JSON.stringify(warning)} label="Warning" tone="warning" icon={TriangleAlert}>
            <FindingText title="Warning" finding={warning} />
          </Notice>
        ))}
      </div>
      {view.update_count > 0 ? (
        <VirtualTable
          label="Updates"
          className="updates"
          columns={["Agent", "Location", "Was", "Becomes", "Written by", "Cause"]}
          count={view.update_count}
          onWindow={(window) => steps.setWindow("updates", window)}
          row={(index) => {
            const update = view.updates[index - (query?.updates_offset ?? 0)];
            return update && <Update update={update} step={view.step} />;
          }}
        />
      ) : view.step === 0 ? (
        <Empty icon={ListChecks} title="This is the initial state">
          {hasNoSteps
            ? "The run ended before its first step."
            : "Press Step to see the first updates."}
        </Empty>
      ) : (
        <Empty icon={ListChecks} title={`Step ${formatNumber(view.step)} updated no location`} />
      )}
    </>
  );
}

function Update({ update, step }: { update: UpdateRow; step: number }) {
  const { causes } = useWorkbench().debug;
  const { agent, location, was, becomes, place } = update;
  return (
    <tr>
      <td>{agent}</td>
      <td className="code">
        <Term text={location} />
      </td>
      <td className="code muted">
        <Value text={was} was={becomes} />
      </td>
      <td className="code">
        <Value text={becomes} was={was} />
      </td>
      <td>{place && <PlaceLink place={place} />}</td>
      <td>
        {!REQUEST.test(location) && (
          <WhyButton location={location} ask={() => causes.why(location, step)} />
        )}
      </td>
    </tr>
  );
}
