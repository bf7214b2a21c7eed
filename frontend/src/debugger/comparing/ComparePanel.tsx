import { Equal, GitCompareArrows, X } from "lucide-react";
import { useState } from "react";
import { useStore } from "zustand";
import { NoStep } from "../../run/NoStep";
import { runName } from "../../run/status";
import { Value } from "../../state/Value";
import { IconButton } from "../../ui/Button";
import { Empty, Pending } from "../../ui/Empty";
import { formatNumber } from "../../ui/format";
import { Prose } from "../../ui/Prose";
import { FIRST_WINDOW, VirtualTable } from "../../ui/VirtualTable";
import { type Spot, useDebugger, useSpot } from "../hooks";
import { useInquiry } from "../inquiries";
import type { Baseline } from "./Comparer";

export function ComparePanel() {
  const { baseline, verdict } = useStore(useDebugger().comparer.store);
  const spot = useSpot();
  if (!spot || !baseline) {
    return (
      <NoStep icon={GitCompareArrows} title="Nothing to compare">
        Choose a run under Runs.
      </NoStep>
    );
  }
  return (
    <>
      {verdict && (
        <p className="panel-note" role="status">
          <Prose text={verdict} />
        </p>
      )}
      <Differences {...spot} other={baseline} />
    </>
  );
}

function Differences({ run, step, other }: Spot & { other: Baseline }) {
  const [window, setWindow] = useState(FIRST_WINDOW);
  const sides = { step, other_step: other.step ?? Math.min(step, other.run.step) };
  const inquiry = { type: "comparison", other_run: other.run.id, ...sides, ...window } as const;
  const request = useInquiry(run.id, inquiry);
  const { reply, asked } = request;
  if (!reply || !asked) return <Pending what="the differences" request={request} />;
  const first = `${runName(other.run)}, step ${formatNumber(asked.other_step)}`;
  const second = `${runName(run)}, step ${formatNumber(asked.step)}`;
  if (reply.count === 0) {
    return (
      <Empty
        icon={Equal}
        title={first === second ? `Comparing with ${first}` : "The states are equal"}
      >
        Select another step or run to see how it differs from {first}.
      </Empty>
    );
  }
  return (
    <VirtualTable
      label="Differences"
      className="differences"
      columns={["Location", first, second]}
      count={reply.count}
      onWindow={setWindow}
      row={(index) => {
        const row = reply.differences[index - asked.offset];
        return (
          row && (
            <tr className="code">
              <th scope="row">{row.location}</th>
              <td>
                <Value text={row.first} was={row.second} />
              </td>
              <td>
                <Value text={row.second} was={row.first} />
              </td>
            </tr>
          )
        );
      }}
    />
  );
}

export function CompareTools() {
  const { comparer } = useDebugger();
  return <IconButton label="Close Compare" icon={X} onClick={() => comparer.close()} />;
}
