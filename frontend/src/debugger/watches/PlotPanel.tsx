import { ChartLine, X } from "lucide-react";
import { lazy, Suspense, useState } from "react";
import { NoStep } from "../../run/NoStep";
import { IconButton } from "../../ui/Button";
import { Pending } from "../../ui/Empty";
import { count, formatNumber } from "../../ui/format";
import { useWorkbench } from "../../workbench/context";
import { type Spot, useCharted, useDebugger, useSpot } from "../hooks";
import { useInquiry } from "../inquiries";
import { lineStyle } from "./lineStyles";

const Plot = lazy(() => import("./Plot"));

const POINTS = 1000;

export function PlotPanel() {
  const spot = useSpot();
  if (spot) return <Lines key={spot.run.id} {...spot} />;
  return (
    <NoStep icon={ChartLine} title="Your watches will be plotted here">
      Press Step or Run.
    </NoStep>
  );
}

function Lines({ run, step }: Spot) {
  const { runner } = useWorkbench();
  const terms = useCharted("Plot");
  const [zoom, setZoom] = useState<[number, number] | null>(null);
  const [first, last] = zoom ?? [0, run.step];
  const request = useInquiry(run.id, { type: "series", first, step: last, points: POINTS, terms });
  const { reply: rows, asked } = request;
  if (!rows || !asked) return <Pending what="the plot" request={request} />;
  const range = `Steps ${formatNumber(asked.first)} to ${formatNumber(asked.step)}`;
  const isSampled = rows.length <= asked.step - asked.first;
  return (
    <>
      <div className="plot-key">
        {asked.terms.map((term, column) => (
          <code key={term}>
            <Sample {...lineStyle(column)} /> {term}
            {rows.every(({ values }) => values[column]?.number === null) && " (no number)"}
          </code>
        ))}
        <span className="spacer" />
        <span className="muted">
          {range}
          {isSampled && `, in ${count(rows.length, "sample")}`}.{" "}
          <span className="wide-only">Click to select, drag to zoom.</span>
        </span>
        {zoom && (
          <button type="button" className="link" onClick={() => setZoom(null)}>
            Show all steps
          </button>
        )}
      </div>
      <Suspense>
        <Plot
          label={`Plot of ${asked.terms.join(", ")}. ${range}`}
          rows={rows}
          step={step}
          onPick={(picked) => runner.goTo(picked)}
          onZoom={setZoom}
        />
      </Suspense>
    </>
  );
}

function Sample({ token, border }: { token: string; border: string }) {
  return <span className="plot-line" style={{ borderTop: `2px ${border} var(${token})` }} />;
}

export function PlotTools() {
  const { watches } = useDebugger();
  return <IconButton label="Close Plot" icon={X} onClick={() => watches.closeChart("Plot")} />;
}
