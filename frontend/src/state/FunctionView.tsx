import { ArrowLeft, Grid3x3, Table2 } from "lucide-react";
import { useState } from "react";
import { useNewest } from "../api/newest";
import { fetchStep } from "../run/StepLoader";
import { IconButton } from "../ui/Button";
import { Empty, Pending } from "../ui/Empty";
import { formatNumber } from "../ui/format";
import { colouring, glyph } from "./colours";
import { type FunctionId, type Tabulated, tabulate } from "./functions";
import { useStateView } from "./store";

const PAGE = 1000;
const MOST_LOCATIONS = 4 * PAGE;
const MOST_ON_AN_AXIS = 100;
const MOST_IN_LEGEND = 12;

interface FunctionViewProps {
  run: string;
  step: number;
  id: FunctionId;
}

async function fetchFunction({ run, step, id }: FunctionViewProps) {
  const locations_containing = `${id.instance ? `${id.instance}.` : ""}${id.name}(`;
  const page = (locations_offset: number) => {
    const window = { locations_containing, locations_offset, locations_count: PAGE };
    return fetchStep({ run, step, query: { ...window, updates_count: 0, agents_count: 0 } });
  };
  const { locations, location_count } = await page(0);
  for (let offset = PAGE; offset < Math.min(location_count, MOST_LOCATIONS); offset += PAGE) {
    locations.push(...(await page(offset)).locations);
  }
  const table = tabulate(id, locations);
  const mostColumns = id.arity === 1 ? PAGE : MOST_ON_AN_AXIS;
  const isCut =
    location_count > MOST_LOCATIONS ||
    table.rows.length > MOST_ON_AN_AXIS ||
    table.columns.length > mostColumns;
  const rows = table.rows.slice(0, MOST_ON_AN_AXIS);
  return { table: { ...table, rows, columns: table.columns.slice(0, mostColumns) }, isCut };
}

/** A function of one or two arguments at the selected step, as a table or a coloured grid. */
export function FunctionView(props: FunctionViewProps) {
  const { id } = props;
  const request = useNewest(fetchFunction, props);
  const isGrid = useStateView((state) => state.isGrid);
  const { table, isCut } = request.loaded?.result ?? {};
  const title = `${id.instance ? `${id.instance}.` : ""}${id.name}`;
  return (
    <>
      <div className="function-bar">
        <IconButton
          label="All locations"
          icon={ArrowLeft}
          autoFocus={document.activeElement === document.body}
          onClick={() => useStateView.setState({ shown: null })}
        />
        <code className="spacer truncate">
          {title}
          <span className="muted">{id.arity === 1 ? "(column)" : "(row, column)"}</span>
          {id.ambient && ` in ${id.ambient}`}
        </code>
        <IconButton
          label="Table"
          icon={Table2}
          aria-pressed={!isGrid}
          onClick={() => useStateView.setState({ isGrid: false })}
        />
        <IconButton
          label="Coloured grid"
          icon={Grid3x3}
          aria-pressed={isGrid}
          onClick={() => useStateView.setState({ isGrid: true })}
        />
      </div>
      {isCut && (
        <p className="panel-note">This is only the start of {title}. The list has all of it.</p>
      )}
      {!table ? (
        <Pending what={title} request={request} />
      ) : table.values.length === 0 ? (
        <Empty icon={Table2} title={`${title} has no values at step ${formatNumber(props.step)}`} />
      ) : (
        <Matrix title={title} table={table} isGrid={isGrid} />
      )}
    </>
  );
}

function Matrix({ title, table, isGrid }: { title: string; table: Tabulated; isGrid: boolean }) {
  const [seen] = useState<string[]>([]);
  const colourOf = colouring(table.values, seen);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <div className="matrix-scroller" tabIndex={0}>
      <table className={isGrid ? "matrix is-grid" : "matrix"} aria-label={title}>
        <thead>
          <tr>
            <td />
            {table.columns.map((column) => (
              <th key={column} scope="col">
                {column}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {table.rows.map((row) => (
            <tr key={row}>
              <th scope="row">{row}</th>
              {table.columns.map((column) => {
                const { value = "undef", previous = null } = table.at(row, column) ?? {};
                const text = previous === null ? value : `${previous} → ${value}`;
                return (
                  <td
                    key={column}
                    className={previous === null ? undefined : "is-changed"}
                    title={text}
                    aria-label={text}
                    style={isGrid ? { background: colourOf(value) } : undefined}
                  >
                    {isGrid ? glyph(value) : value === "undef" ? "" : value}
                  </td>
                );
              })}
            </tr>
          ))}
        </tbody>
      </table>
      {isGrid && table.values.length <= MOST_IN_LEGEND && (
        <ul className="legend" aria-label="Legend">
          {table.values.map((value) => (
            <li key={value}>
              <span style={{ background: colourOf(value) }} aria-hidden>
                {glyph(value)}
              </span>
              {value}
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
