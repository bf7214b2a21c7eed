import { ChevronRight, Eye } from "lucide-react";
import { type FormEvent, type KeyboardEvent, useRef, useState } from "react";
import { useStore } from "zustand";
import { NoStep } from "../../run/NoStep";
import { IconButton } from "../../ui/Button";
import { formatNumber } from "../../ui/format";
import { VirtualTable } from "../../ui/VirtualTable";
import { showPanel } from "../../workbench/layout";
import { type Spot, useDebugger, useSpot } from "../hooks";
import { inquire } from "../inquiries";
import { Result } from "./WatchList";

export function openConsole() {
  showPanel("Console", "dock");
  requestAnimationFrame(() => document.querySelector<HTMLElement>(".console-line input")?.focus());
}

export function ConsolePanel() {
  const spot = useSpot();
  if (spot) return <Console {...spot} />;
  return (
    <NoStep icon={ChevronRight} title="Evaluate any term here">
      Press Step or Run to have a state to evaluate it in.
    </NoStep>
  );
}

function Console({ run, at }: Spot) {
  const { console: log, watches } = useDebugger();
  const { entries } = useStore(log);
  const [text, setText] = useState("");
  const [pinned, setPinned] = useState(true);
  const recalled = useRef(0);

  async function submit(event: FormEvent) {
    event.preventDefault();
    const term = text.trim();
    if (!term) return;
    setText("");
    recalled.current = 0;
    const [result = { value: null }] = await inquire(run.id, {
      type: "values",
      ...at,
      terms: [term],
    }).catch(({ message }: Error) => [{ value: null, error: message }]);
    log.setState((now) => ({ entries: [...now.entries, { term, step: at.step, result }] }));
    setPinned(true);
  }

  function recall(event: KeyboardEvent) {
    const move = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!move) return;
    event.preventDefault();
    recalled.current = Math.max(0, Math.min(recalled.current + move, entries.length));
    setText(entries[entries.length - recalled.current]?.term ?? "");
  }

  return (
    <>
      <VirtualTable
        label="Results"
        className="results"
        columns={["Term", "Value", "Step", "Actions"]}
        headless
        count={entries.length}
        pinned={pinned}
        onPinnedChange={setPinned}
        row={(index) => {
          const entry = entries[index];
          return (
            entry && (
              <tr>
                <th scope="row" className="code muted">
                  {entry.term}
                </th>
                <td>
                  <Result result={entry.result} />
                </td>
                <td className="muted">step {formatNumber(entry.step)}</td>
                <td>
                  <IconButton
                    label={`Watch ${entry.term}`}
                    icon={Eye}
                    onClick={() => watches.put(entry.term)}
                  />
                </td>
              </tr>
            )
          );
        }}
      />
      <form className="console-line" onSubmit={submit}>
        <ChevronRight aria-hidden />
        <input
          className="code"
          aria-label="Term to evaluate"
          placeholder={`A term to evaluate ${at.event === null ? "after" : "at this rule of"} step ${formatNumber(at.step)}`}
          spellCheck={false}
          autoCapitalize="off"
          autoComplete="off"
          value={text}
          onChange={(event) => setText(event.target.value)}
          onKeyDown={recall}
        />
      </form>
    </>
  );
}
