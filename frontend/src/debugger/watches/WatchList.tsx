import { ChartLine, CircleDot, Ellipsis, Eye, Pencil, Plus, Table, X } from "lucide-react";
import { memo } from "react";
import { useStore } from "zustand";
import { Value } from "../../state/Value";
import { IconButton } from "../../ui/Button";
import { Menu, MenuItem } from "../../ui/Menu";
import { Prose } from "../../ui/Prose";
import { Term } from "../../ui/Term";
import { useRunner, useWorkbench } from "../../workbench/context";
import { newBreakpoint } from "../breakpoints/Breakpoints";
import { type Spot, useDebugger, useSpot } from "../hooks";
import { type Evaluated, useInquiry } from "../inquiries";
import type { Watch } from "./Watches";

export function Result({ result: { value, error }, was }: { result: Evaluated; was?: Evaluated }) {
  return value === null ? (
    <span className="field-error">
      <Prose text={error ?? ""} />
    </span>
  ) : (
    <code>
      <Value text={value} was={was?.value ?? value} />
    </code>
  );
}

export function WatchList() {
  const { all } = useStore(useDebugger().watches.store);
  const spot = useSpot();
  return spot && all.length > 0 && <Rows {...spot} all={all} />;
}

function Rows({ run, at, all }: Spot & { all: Watch[] }) {
  const terms = all.map(({ term }) => term);
  const { reply, asked, error } = useInquiry(run.id, { type: "values", ...at, terms });
  return (
    <table className="table watches" aria-label="Watches">
      <tbody>
        {all.map((watch) => {
          const result = error
            ? { value: null, error: error.message }
            : reply?.[asked?.terms.indexOf(watch.term) ?? -1];
          return (
            <tr key={watch.term}>
              <th scope="row" className="code">
                <Eye aria-hidden /> <Term text={watch.term} />
              </th>
              <td>{result && <Result result={result} />}</td>
              <td>
                <WatchActions watch={watch} />
              </td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

const WatchActions = memo(({ watch: { term, charts } }: { watch: Watch }) => {
  const { breakpoints, debug } = useWorkbench();
  const { watches } = debug;
  return (
    <>
      {(["Table", "Plot"] as const).map((chart) => (
        <IconButton
          key={chart}
          label={chart === "Table" ? `Show ${term} in the table of steps` : `Plot ${term}`}
          icon={chart === "Table" ? Table : ChartLine}
          aria-pressed={charts.includes(chart)}
          onClick={() => watches.setChart(term, chart, !charts.includes(chart))}
        />
      ))}
      <Menu trigger={<IconButton label={`Actions for the watch ${term}`} icon={Ellipsis} />}>
        <MenuItem
          icon={CircleDot}
          onSelect={() => breakpoints.put(newBreakpoint("condition", term))}
        >
          Stop when it becomes true
        </MenuItem>
        <MenuItem icon={Pencil} onSelect={() => watches.askForTerm(term)}>
          Edit…
        </MenuItem>
        <MenuItem icon={X} onSelect={() => watches.remove(term)}>
          Remove
        </MenuItem>
      </Menu>
    </>
  );
});

export function AddWatch() {
  const { watches } = useDebugger();
  if (useRunner(({ run }) => run === null)) return null;
  return (
    <button type="button" className="quiet-button" onClick={() => watches.askForTerm()}>
      <Plus aria-hidden /> Watch
    </button>
  );
}
