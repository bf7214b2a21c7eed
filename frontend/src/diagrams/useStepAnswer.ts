import { useEffect, useState } from "react";
import { useStore } from "zustand";
import { Newest } from "../api/newest";
import { useWorkbench } from "../workbench/context";

export interface StepAsked {
  run: string;
  step: number;
}

/**
 * The server's answer about the step that the other panels show. A long run is read a piece at a
 * time, so the question is repeated until the answer is whole. `load` must not change.
 */
export function useStepAnswer<Question, Answer>(
  question: Question | null,
  load: (asked: StepAsked & { question: Question }) => Promise<Answer>,
  isWhole: (answer: Answer) => boolean,
) {
  const shown = useStore(useWorkbench().steps.view.store, ({ loaded }) => loaded?.wish);
  const [newest] = useState(() => new Newest(load));
  const { loaded, error } = useStore(newest.store);
  useEffect(() => {
    if (shown && question) newest.want({ run: shown.run, step: shown.step, question });
  });
  const isPartial = loaded !== undefined && !isWhole(loaded.result);
  useEffect(() => {
    if (loaded && isPartial && shown && question) void newest.refetch();
  }, [newest, loaded, isPartial, shown, question]);
  const fits = question !== null && loaded?.wish.run === shown?.run;
  return { loaded: fits ? loaded : undefined, error, refetch: newest.refetch };
}
