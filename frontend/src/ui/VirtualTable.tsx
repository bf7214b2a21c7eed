import { useVirtualizer } from "@tanstack/react-virtual";
import {
  type CSSProperties,
  type ReactNode,
  useEffect,
  useEffectEvent,
  useLayoutEffect,
  useRef,
} from "react";
import "./table.css";

const ROW_HEIGHT = 28;
const PAGE = 50;

export interface RowWindow {
  offset: number;
  count: number;
}

export const FIRST_WINDOW: RowWindow = { offset: 0, count: 4 * PAGE };

interface VirtualTableProps {
  label: string;
  className: string;
  columns: string[];
  /** The texts of the first column, if it is to be as wide as they need. */
  names?: string[];
  /** The headings are then there for screen readers only. */
  headless?: boolean;
  count: number;
  /** One or more `<tr>`, or nothing while the row has not arrived. */
  row: (index: number) => ReactNode;
  /** Told which rows to fetch: those in sight, with a margin. */
  onWindow?: (window: RowWindow) => void;
  /** Keeps the last row in sight, as a terminal does. */
  pinned?: boolean;
  onPinnedChange?: (pinned: boolean) => void;
  /** A row to scroll to, whenever it becomes another. */
  inSight?: number;
}

/** A table that draws only the rows in sight. Its columns are a CSS grid, set by `--columns`. */
export function VirtualTable(props: VirtualTableProps) {
  const { label, className, columns, headless, count, row, pinned, inSight } = props;
  const scroller = useRef<HTMLDivElement>(null);
  const scrolledTo = useRef(0);
  const rows = useVirtualizer({
    count,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    paddingStart: headless ? 0 : ROW_HEIGHT,
    scrollPaddingStart: headless ? 0 : ROW_HEIGHT,
    overscan: 8,
    useFlushSync: false,
  });
  const items = rows.getVirtualItems();
  const letters = Math.max(0, ...(props.names ?? []).map((name) => name.length));
  const height = rows.getTotalSize();

  const offset = Math.max(0, (Math.floor((items[0]?.index ?? 0) / PAGE) - 1) * PAGE);
  const report = useEffectEvent((from: number) =>
    props.onWindow?.({ ...FIRST_WINDOW, offset: from }),
  );
  useEffect(() => report(offset), [offset]);

  useLayoutEffect(() => {
    if (pinned) scroller.current?.scrollTo({ top: height });
  }, [pinned, height]);

  useEffect(() => {
    if (inSight !== undefined) rows.scrollToIndex(inSight);
  }, [inSight, rows]);

  function onScroll({ scrollTop, scrollHeight, clientHeight }: HTMLElement) {
    const isAtEnd = scrollHeight - scrollTop - clientHeight < ROW_HEIGHT;
    if (isAtEnd || scrollTop < scrolledTo.current) props.onPinnedChange?.(isAtEnd);
    scrolledTo.current = scrollTop;
  }

  return (
    <div
      ref={scroller}
      className={`table-scroller ${className}`}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
      tabIndex={0}
      onScroll={({ currentTarget }) => onScroll(currentTarget)}
    >
      <table
        className="table"
        aria-label={label}
        style={{ height, "--letters": letters } as CSSProperties}
      >
        <thead className={headless ? "visually-hidden" : undefined}>
          <tr>
            {columns.map((column) => (
              <th key={column} scope="col">
                {column}
              </th>
            ))}
          </tr>
        </thead>
        {items.map(({ index, start }) => (
          <tbody key={index} ref={rows.measureElement} data-index={index} style={{ top: start }}>
            {row(index)}
          </tbody>
        ))}
      </table>
    </div>
  );
}
