import { SquareTerminal } from "lucide-react";
import { useState } from "react";
import { api, call, ofRun } from "../api/client";
import { useNewest } from "../api/newest";
import { Empty, Pending } from "../ui/Empty";
import { formatNumber } from "../ui/format";
import { FIRST_WINDOW, VirtualTable } from "../ui/VirtualTable";
import { useRunner, useStep, useWorkbench } from "../workbench/context";
import { NoStep } from "./NoStep";

// Browsers cannot scroll through much more.
const MOST_LINES = 100_000;

const EXPLANATION = "What the model prints, up to the selected step, will appear here.";

interface OutputWish {
  run: string;
  step: number;
  /** Among the last `MOST_LINES`. Null asks for the very last. */
  offset: number | null;
}

async function fetchOutput({ run, step, offset }: OutputWish) {
  const read = (from: number, count: number) => {
    const params = { ...ofRun(run), query: { offset: from, count, until_step: step } };
    return call(api.GET("/api/v1/runs/{run_id}/output", { params }));
  };
  const { count } = FIRST_WINDOW;
  const { total, lines } = await read(0, count);
  const skipped = Math.max(0, total - MOST_LINES);
  const first = offset === null ? Math.max(0, total - count) : skipped + offset;
  return { total, skipped, first, lines: first === 0 ? lines : (await read(first, count)).lines };
}

export function OutputMark() {
  const hasOutput = useRunner(({ run }) => (run?.output_count ?? 0) > 0);
  return hasOutput && <span className="dot" title="The run has printed something" />;
}

export function OutputPanel() {
  const run = useRunner((state) => state.run?.id);
  const { view } = useStep();
  if (run && view) return <Output key={run} run={run} step={view.step} />;
  return (
    <NoStep icon={SquareTerminal} title="No output yet">
      {EXPLANATION}
    </NoStep>
  );
}

function Output({ run, step }: { run: string; step: number }) {
  const { selection } = useWorkbench();
  const [pinned, setPinned] = useState(true);
  const [offset, setOffset] = useState(0);
  const request = useNewest(fetchOutput, { run, step, offset: pinned ? null : offset });
  if (!request.loaded) return <Pending what="the output" request={request} />;
  const { total, skipped, first, lines } = request.loaded.result;
  if (total === 0) {
    return (
      <Empty icon={SquareTerminal} title="Nothing printed so far">
        {EXPLANATION}
      </Empty>
    );
  }
  return (
    <>
      {skipped > 0 && (
        <p className="panel-note">
          These are the last {formatNumber(MOST_LINES)} of {formatNumber(total)} lines. For earlier
          ones, go to an earlier step.
        </p>
      )}
      <VirtualTable
        label="Output"
        className="output"
        columns={["Step", "Text"]}
        headless
        count={total - skipped}
        pinned={pinned}
        onPinnedChange={setPinned}
        onWindow={(window) => setOffset(window.offset)}
        row={(index) => {
          const line = lines[skipped + index - first];
          if (!line) return null;
          return (
            <tr className={line.step === request.loaded?.wish.step ? "is-current" : undefined}>
              <td>
                <button
                  type="button"
                  className="link"
                  aria-label={`Go to step ${line.step}`}
                  onClick={() => selection.go({ step: line.step })}
                >
                  {line.step}
                </button>
              </td>
              <td className="code">{line.text}</td>
            </tr>
          );
        }}
      />
    </>
  );
}
