import { useQuery } from "@tanstack/react-query";
import { Ellipsis, Pencil, Plus, TriangleAlert, X } from "lucide-react";
import { useStore } from "zustand";
import { IconButton } from "../../ui/Button";
import { Menu, MenuItem } from "../../ui/Menu";
import { Prose } from "../../ui/Prose";
import { useRunner, useWorkbench } from "../../workbench/context";
import { inquire } from "../inquiries";
import { editBreakpoint } from "./BreakpointDialog";
import { type Breakpoint, newBreakpoint } from "./Breakpoints";
import { nameOf, provisos } from "./breakpointText";

/** What the open run's text has against the names in each. One may be meant for another model. */
function useDoubts(all: Breakpoint[]) {
  const run = useRunner((state) => state.run?.id);
  const named = all.filter((each) => each.isEnabled && (each.kind !== "line" || each.condition));
  const breakpoints = named.map(({ isEnabled: _, ...each }) => ({ ...each, line: 0 }));
  const { data } = useQuery({
    queryKey: ["doubts", run, breakpoints],
    queryFn: () => inquire(run ?? "", { type: "doubts", breakpoints }),
    enabled: run !== undefined && named.length > 0,
    staleTime: Number.POSITIVE_INFINITY,
  });
  return new Map(named.map((each, index) => [each, data?.[index]]));
}

export function BreakpointList() {
  const { all } = useStore(useWorkbench().breakpoints.store);
  const doubts = useDoubts(all);
  return (
    <section className="breakpoints" aria-labelledby="breakpoints">
      <div className="sidebar-heading">
        <h2 id="breakpoints" className="eyebrow spacer">
          Breakpoints
        </h2>
        <IconButton
          label="Add a breakpoint"
          icon={Plus}
          onClick={() => editBreakpoint(newBreakpoint("change"))}
        />
      </div>
      {all.length === 0 ? (
        <p className="sidebar-note">Click left of a line’s number.</p>
      ) : (
        <ul>
          {all.map((each) => (
            <li key={[each.kind, each.target, each.line].join()}>
              <Entry breakpoint={each} />
              {doubts.get(each) && (
                <p className="sidebar-note doubt" role="status">
                  <TriangleAlert size={14} aria-hidden />
                  <span>
                    <Prose text={doubts.get(each) ?? ""} />
                  </span>
                </p>
              )}
            </li>
          ))}
        </ul>
      )}
    </section>
  );
}

function Entry({ breakpoint }: { breakpoint: Breakpoint }) {
  const { breakpoints, editors } = useWorkbench();
  const { kind, target: file, line, isEnabled } = breakpoint;
  const name = nameOf(breakpoint);
  const edit = () => editBreakpoint(breakpoint);
  const reveal = () =>
    editors.reveal({ file, line, column: 1, end_line: line, end_column: 1, rule: null });
  return (
    <div className="sidebar-row">
      <label className="check">
        <input
          type="checkbox"
          aria-label={`Stop at ${name}`}
          checked={isEnabled}
          onChange={() => breakpoints.put({ ...breakpoint, isEnabled: !isEnabled })}
        />
      </label>
      <button
        type="button"
        className="sidebar-item"
        title={`${name} ${provisos(breakpoint)}`}
        onClick={kind === "line" ? reveal : edit}
      >
        <span className="truncate">
          {name} <span className="muted">{provisos(breakpoint)}</span>
        </span>
      </button>
      <Menu trigger={<IconButton label={`Actions for ${name}`} icon={Ellipsis} />}>
        <MenuItem icon={Pencil} onSelect={edit}>
          Edit…
        </MenuItem>
        <MenuItem icon={X} onSelect={() => breakpoints.remove(breakpoint)}>
          Remove
        </MenuItem>
      </Menu>
    </div>
  );
}
