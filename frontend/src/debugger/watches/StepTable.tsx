import { Table, X } from "lucide-react";
import { type CSSProperties, useState } from "react";
import { NoStep } from "../../run/NoStep";
import { IconButton } from "../../ui/Button";
import { Pending } from "../../ui/Empty";
import { formatNumber } from "../../ui/format";
import { FIRST_WINDOW, VirtualTable } from "../../ui/VirtualTable";
import { useWorkbench } from "../../workbench/context";
import { type Spot, useCharted, useDebugger, useSpot } from "../hooks";
import { useInquiry } from "../inquiries";
import { Result } from "./WatchList";

// A browser cannot scroll through millions of rows, so the table holds those around the selection.
const STRIDE = 5_000;

export function StepTable() {
  const spot = useSpot();
  if (spot) return <Rows {...spot} />;
  return (
    <NoStep icon={Table} title="Your watches will appear here, step by step">
      Press Step or Run.
    </NoStep>
  );
}

function Rows({ run, step }: Spot) {
  const { runner } = useWorkbench();
  const terms = useCharted("Table");
  const [{ offset, count }, setWindow] = useState(FIRST_WINDOW);
  const start = Math.max(0, Math.floor(step / STRIDE) - 1) * STRIDE;
  const end = Math.min(run.step, start + 3 * STRIDE);
  const first = Math.min(start + offset, end);
  const span = { first, step: Math.min(first + count - 1, end), points: count };
  const request = useInquiry(run.id, { type: "series", ...span, terms });
  const { reply, asked } = request;
  if (!reply || !asked) return <Pending what="the steps" request={request} />;
  return (
    <div className="pane" style={{ "--terms": asked.terms.length } as CSSProperties}>
      <VirtualTable
        label="Watches by step"
        className="step-table"
        columns={["Step", ...asked.terms]}
        count={end - start + 1}
        inSight={step - start}
        onWindow={setWindow}
        row={(index) => {
          const [above, row] = [-1, 0].map((shift) => reply[start + index + shift - asked.first]);
          return (
            row && (
              <tr className={row.step === step ? "is-current" : undefined}>
                <th scope="row">
                  <button
                    type="button"
                    className="link"
                    aria-current={row.step === step}
                    onClick={() => runner.goTo(row.step)}
                  >
                    {formatNumber(row.step)}
                  </button>
                </th>
                {row.values.map((result, column) => (
                  <td key={column}>
                    <Result result={result} was={above?.values[column]} />
                  </td>
                ))}
              </tr>
            )
          );
        }}
      />
    </div>
  );
}

export function TableTools() {
  const { watches } = useDebugger();
  return <IconButton label="Close Table" icon={X} onClick={() => watches.closeChart("Table")} />;
}
