// How a run that is a counterexample to a temporal property shows the part that repeats.
import { Repeat } from "lucide-react";
import { Button } from "../ui/Button";
import { formatNumber } from "../ui/format";
import { Notice } from "../ui/Notice";
import { useRunner, useWorkbench } from "../workbench/context";

function useLoop() {
  const start = useRunner(({ run }) => run?.origin?.loop);
  const end = useRunner(({ run }) => run?.origin?.step ?? 0);
  return typeof start === "number" ? { start, end } : null;
}

export function LoopNotice() {
  const { runner } = useWorkbench();
  const loop = useLoop();
  if (!loop) return null;
  const [start, first, end] = [loop.start, loop.start + 1, loop.end].map(formatNumber);
  const back = (
    <Button small onClick={() => runner.goTo(loop.start)}>
      Go to step {start}
    </Button>
  );
  return (
    <Notice label="Loop" tone="danger" icon={Repeat} actions={back}>
      <strong>Loop.</strong>{" "}
      {loop.start === loop.end
        ? `After step ${start} the run can stay as it is for ever.`
        : `Step ${end} leads back to the state of step ${start}, so steps ${first} to ${end} can repeat for ever.`}
    </Notice>
  );
}

/** Lies on the slider's track, which stands for the steps up to `last`. */
export function LoopMark({ last }: { last: number }) {
  const loop = useLoop();
  if (!loop || last === 0) return null;
  const [left, right] = [loop.start, last - loop.end].map((steps) => `${(100 * steps) / last}%`);
  return <span className="slider-loop" style={{ left, right }} />;
}
