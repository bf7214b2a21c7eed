import { ArrowLeftRight } from "lucide-react";
import { useMemo, useState } from "react";
import { api, call } from "../api/client";
import { Button } from "../ui/Button";
import { Empty, Pending } from "../ui/Empty";
import { toastFailure } from "../ui/toast";
import { useSelection, useWorkbench } from "../workbench/context";
import { Canvas } from "./Canvas";
import { textExports } from "./exporting";
import { type StepAsked, useStepAnswer } from "./useStepAnswer";

const FIRST_STEPS = 40;
const MOST_STEPS = 640;

function fetchSequence(
  { run, step, question }: StepAsked & { question: number },
  form?: "mermaid" | "dot",
) {
  const params = { path: { run_id: run, step }, query: { most_steps: question, form } };
  return call(api.GET("/api/v1/runs/{run_id}/steps/{step}/sequence", { params }));
}

export function SequencePanel() {
  const { editors, selection } = useWorkbench();
  const hasRun = useSelection(({ run }) => run !== null);
  const [steps, setSteps] = useState(FIRST_STEPS);
  const request = useStepAnswer(steps, fetchSequence, ({ is_read }) => is_read);
  const { result: sequence, wish } = request.loaded ?? {};
  const lights = useMemo(() => {
    const latest = sequence?.diagram.edges.filter(({ step }) => step === sequence.step) ?? [];
    return { marks: { taken: latest.map(({ id }) => id) } };
  }, [sequence]);

  if (hasRun && !sequence?.is_read && !sequence?.diagram.edges.length) {
    return <Pending what="the messages" request={request} />;
  }
  if (!sequence || !wish || sequence.diagram.edges.length === 0) {
    return (
      <Empty icon={ArrowLeftRight} title="Requests and answers will appear here">
        {hasRun
          ? "Up to this step nobody has sent a request."
          : "Press Step or Run to see who asks whom for what."}
      </Empty>
    );
  }

  const { diagram, has_earlier, is_read } = sequence;
  function onPick(id: string | null, how: string) {
    const place = diagram.edges.find((edge) => edge.id === id)?.place;
    if (how === "space") goToStep(id);
    else if (place) editors.reveal(place, wish?.run).catch(toastFailure);
  }
  function goToStep(id: string | null) {
    const step = diagram.edges.find((edge) => edge.id === id)?.step;
    if (typeof step === "number") selection.go({ step });
  }
  const earlier = has_earlier && steps < MOST_STEPS && (
    <Button small onClick={() => setSteps(steps * 2)}>
      Show earlier
    </Button>
  );
  return (
    <Canvas
      diagram={diagram}
      identity={wish.run}
      lights={lights}
      tools={is_read ? earlier : <span className="muted">Reading the run…</span>}
      exports={textExports(diagram, (form) => fetchSequence(wish, form))}
      onPick={onPick}
      onOpen={goToStep}
    />
  );
}
