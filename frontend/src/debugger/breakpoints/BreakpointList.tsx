import { Ellipsis, Pencil, Plus, X } from "lucide-react";
import { useStore } from "zustand";
import { IconButton } from "../../ui/Button";
import { Menu, MenuItem } from "../../ui/Menu";
import { useWorkbench } from "../../workbench/context";
import { editBreakpoint } from "./BreakpointDialog";
import { type Breakpoint, newBreakpoint } from "./Breakpoints";
import { nameOf, provisos } from "./breakpointText";

export function BreakpointList() {
  const { all } = useStore(useWorkbench().breakpoints.store);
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
            <Entry key={[each.kind, each.target, each.line].join()} breakpoint={each} />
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
    <li className="sidebar-row">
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
    </li>
  );
}
