import { Box, Database, Layers, Table2 } from "lucide-react";
import type { LocationRow, StepView, ViewQuery } from "../api/types";
import { LocationActions } from "../debugger/LocationActions";
import { fetchStep } from "../run/StepLoader";
import { IconButton } from "../ui/Button";
import { Empty } from "../ui/Empty";
import { Term } from "../ui/Term";
import { toastFailure } from "../ui/toast";
import { VirtualTable } from "../ui/VirtualTable";
import { useWorkbench } from "../workbench/context";
import { functionOf, isSameFunction } from "./functions";
import { useStateView } from "./store";
import { Value } from "./Value";

const LONGEST_WAS = 24;

interface LocationsProps {
  run: string;
  view: StepView;
  query: ViewQuery;
}

export function Locations({ run, view, query }: LocationsProps) {
  const { steps, editors, debug } = useWorkbench();
  const { locations_offset: offset = 0, locations_containing: filter } = query;
  if (view.location_count === 0) {
    return filter ? (
      <Empty icon={Database} title={`No location matches “${filter}”`} />
    ) : (
      <Empty icon={Database} title="No location has a value yet">
        A location appears here once a rule gives it one.
      </Empty>
    );
  }

  async function revealWriter(location: string) {
    const wanted = { updates_containing: location, updates_count: 1000, locations_count: 0 };
    const { updates } = await fetchStep({ run, step: view.step, query: wanted });
    const place = updates.find((update) => update.location === location)?.place;
    if (place) await editors.reveal(place, run);
  }

  return (
    <VirtualTable
      key={filter}
      label="Locations"
      className="locations"
      columns={["Location", "Value", "Notes"]}
      names={view.locations.map((row) => row.short_name)}
      headless
      count={view.location_count}
      onWindow={(window) => steps.setWindow("locations", window)}
      row={(index) => {
        const row = view.locations[index - offset];
        const above = view.locations[index - offset - 1];
        const onReveal = () => row && revealWriter(row.location).catch(toastFailure);
        const onWhy = () => row && debug.causes.why(row.location, view.step).catch(toastFailure);
        return row && <Location row={row} above={above} onReveal={onReveal} onWhy={onWhy} />;
      }}
    />
  );
}

interface LocationProps {
  row: LocationRow;
  above: LocationRow | undefined;
  onReveal: () => void;
  onWhy: () => void;
}

function Location({ row, above, onReveal, onWhy }: LocationProps) {
  const { projectId } = useWorkbench();
  const { instance, ambient, previous, value } = row;
  const isGrouped = instance !== null || ambient !== null;
  const startsGroup = isGrouped && (instance !== above?.instance || ambient !== above.ambient);
  const id = functionOf(row);
  const offersTable =
    [1, 2].includes(id.arity) && !(above && isSameFunction(id, functionOf(above)));
  const name = <Term text={row.short_name} />;
  const classes = [isGrouped && "is-grouped", previous !== null && "is-changed"];
  return (
    <>
      {startsGroup && <GroupHeading instance={instance} ambient={ambient} />}
      <tr className={classes.filter(Boolean).join(" ")}>
        <th scope="row" className="code" title={row.location}>
          {previous === null || row.is_input ? (
            name
          ) : (
            <button
              type="button"
              className="writer"
              title="Go to the rule that wrote it"
              onClick={onReveal}
            >
              {name}
            </button>
          )}
        </th>
        <td className="code">
          {previous !== null && (
            <span className="muted" title={previous}>
              {previous.length > LONGEST_WAS ? `${previous.slice(0, LONGEST_WAS)}…` : previous} →{" "}
            </span>
          )}
          <Value text={value} was={previous ?? value} onWhy={onWhy} />
        </td>
        <td className="location-notes">
          {row.is_input && <span className="badge">input</span>}
          {offersTable && (
            <IconButton
              label={`Show ${id.name} as a table`}
              icon={Table2}
              onClick={() => useStateView.setState({ shown: { project: projectId, id } })}
            />
          )}
          <LocationActions location={row.location} />
        </td>
      </tr>
    </>
  );
}

function GroupHeading({ instance, ambient }: Pick<LocationRow, "instance" | "ambient">) {
  return (
    <tr className="group-heading">
      <th colSpan={3} scope="rowgroup">
        {instance && (
          <span>
            <Box aria-hidden /> <code>{instance}</code>
          </span>
        )}{" "}
        {ambient && (
          <span>
            <Layers aria-hidden /> <span className="muted">ambient</span> <code>{ambient}</code>
          </span>
        )}
      </th>
    </tr>
  );
}
