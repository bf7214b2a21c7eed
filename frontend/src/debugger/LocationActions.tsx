import { ChartLine, CircleDot, Ellipsis, Eye, Pencil } from "lucide-react";
import { memo, useState } from "react";
import { IconButton } from "../ui/Button";
import { Menu, MenuItem } from "../ui/Menu";
import { useStep, useWorkbench } from "../workbench/context";
import { newBreakpoint } from "./breakpoints/Breakpoints";

/** The menu is made only once it is wanted, since rows come and go as the state scrolls. */
export const LocationActions = memo(({ location }: { location: string }) => {
  const [isWanted, setWanted] = useState(false);
  const trigger = (
    <IconButton
      className="row-actions"
      label={`Actions for ${location}`}
      icon={Ellipsis}
      aria-haspopup="menu"
      onClick={() => setWanted(true)}
    />
  );
  if (!isWanted) return trigger;
  return (
    <Menu trigger={trigger} defaultOpen>
      <Items location={location} />
    </Menu>
  );
});

function Items({ location }: { location: string }) {
  const { breakpoints, debug } = useWorkbench();
  const row = useStep().view?.locations.find((each) => each.location === location);
  return (
    <>
      <MenuItem icon={Eye} onSelect={() => debug.watches.put(location)}>
        Watch
      </MenuItem>
      <MenuItem icon={ChartLine} onSelect={() => debug.watches.setChart(location, "Plot", true)}>
        Plot
      </MenuItem>
      <MenuItem
        icon={CircleDot}
        onSelect={() => breakpoints.put(newBreakpoint("change", location))}
      >
        Stop when it changes
      </MenuItem>
      <MenuItem icon={CircleDot} onSelect={() => breakpoints.put(newBreakpoint("read", location))}>
        Stop when it is read
      </MenuItem>
      {row && !row.is_input && (
        <MenuItem icon={Pencil} onSelect={() => debug.steering.askToEdit(location, row.value)}>
          Edit and fork…
        </MenuItem>
      )}
    </>
  );
}
