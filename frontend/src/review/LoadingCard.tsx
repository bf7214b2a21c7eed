import { useEffect, useState } from "react";
import { toastFailure } from "../ui/toast";
import { useFocusReturn } from "../ui/useFocusReturn";
import { useWorkbench } from "../workbench/context";
import { drafts, newThreadDraft } from "./drafts";
import type { Card } from "./Review";

let loaded: typeof import("./ThreadPopover") | undefined;

const takeFocus = (field: HTMLTextAreaElement | null) => field?.focus({ preventScroll: true });

/** The card, once its code is here. What is typed meanwhile must not replace the selected text. */
export function LoadingCard({ card }: { card: Card }) {
  const { projectId, review } = useWorkbench();
  // It outlives the card of a new thread, which gives way to the thread's own.
  const returnFocus = useFocusReturn();
  const [code, setCode] = useState(loaded);
  useEffect(() => {
    import("./ThreadPopover").then(
      (arrived) => {
        loaded = arrived;
        setCode(arrived);
      },
      (failure) => {
        review.show(null);
        toastFailure(failure);
      },
    );
  }, [review]);
  const Popover = code?.ThreadPopover;
  if (Popover) return <Popover key={card.thread ?? "new"} card={card} returnFocus={returnFocus} />;
  if (card.thread) return null;
  const draft = newThreadDraft(projectId);
  return (
    <textarea
      ref={takeFocus}
      className="visually-hidden"
      aria-label="Comment"
      defaultValue={drafts.get(draft)}
      onChange={({ target }) => drafts.set(draft, target.value)}
    />
  );
}
