/** The small parts of review that are always on the page. The rest loads when it is wanted. */

import { MessageSquare, MessageSquarePlus } from "lucide-react";
import { type ExtractState, useStore } from "zustand";
import { spellKey } from "../commands/keys";
import { useCommands } from "../commands/registry";
import { IconButton } from "../ui/Button";
import { count } from "../ui/format";
import { useProject, useRunner, useSelection, useWorkbench } from "../workbench/context";
import { deferred } from "../workbench/deferred";
import { LoadingCard } from "./LoadingCard";
import type { Review } from "./Review";
import { commentOnText } from "./threadMarks";
import "./marks.css";

const COMMENT_KEY = "Mod-Alt-m";

export const useReview = <Part,>(select: (state: ExtractState<Review["store"]>) => Part) =>
  useStore(useWorkbench().review.store, select);

export const useMayComment = () => useProject().role !== "viewer";

export const CommentsPanel = deferred(() => import("./CommentsPanel"), "default");

export function NewCommentCount() {
  const amount = useReview(({ threads }) => threads?.filter(({ is_new }) => is_new).length ?? 0);
  return amount > 0 && <span className="badge accent">{amount} new</span>;
}

export function OpenThread() {
  const card = useReview((state) => state.card);
  return card && <LoadingCard card={card} />;
}

export function CommentOnText() {
  const workbench = useWorkbench();
  const disabled = !useMayComment();
  const title = "Comment on the selected text";
  const run = () => commentOnText(workbench);
  useCommands([{ title, group: "Review", key: COMMENT_KEY, disabled, run }]);
  if (disabled) return null;
  return (
    <IconButton
      label={title}
      title={`${title} (${spellKey(COMMENT_KEY)})`}
      icon={MessageSquarePlus}
      onClick={run}
    />
  );
}

function useThreadsOnSteps() {
  const run = useRunner((state) => state.run?.id);
  return (useReview(({ threads }) => threads) ?? []).flatMap(({ id, anchor, is_resolved }) =>
    anchor.kind === "step" && anchor.run === run && !is_resolved ? [{ thread: id, anchor }] : [],
  );
}

/** Opens the selected step's thread, or starts one. */
export function CommentOnStep() {
  const { review } = useWorkbench();
  const run = useRunner((state) => state.run?.id);
  const step = useSelection((selected) => selected.step);
  const here = useThreadsOnSteps().filter(({ anchor }) => anchor.step === step);
  const mayComment = useMayComment();
  const start = () => run && review.show({ anchor: { kind: "step", run, step } });
  const title = "Comment on this step";
  useCommands([{ title, group: "Review", disabled: !run || !mayComment, run: start }]);
  const [first] = here;
  if (!run || !(first || mayComment)) return null;
  return (
    <IconButton
      className={first ? "step-comment has-threads" : "step-comment"}
      label={first ? `${count(here.length, "thread")} on this step` : title}
      icon={first ? MessageSquare : MessageSquarePlus}
      onClick={first ? () => review.show(first) : start}
    />
  );
}

/** Dots on the run bar's slider. */
export function CommentedSteps({ last }: { last: number }) {
  return useThreadsOnSteps().map(({ thread, anchor }) => (
    <span
      key={thread}
      className="commented-step"
      style={{ left: `${(100 * anchor.step) / Math.max(1, last)}%` }}
    />
  ));
}
