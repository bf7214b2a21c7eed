import { MessageSquare, MessageSquarePlus } from "lucide-react";
import { useEffect, useMemo } from "react";
import type { Anchor } from "../api/types";
import type { Action } from "../diagrams/actions";
import type { Picture } from "../diagrams/Diagrams";
import type { DiagramNode } from "../diagrams/types";
import { useWorkbench } from "../workbench/context";
import { useMayComment, useReview } from "./controls";
import { labelOf, nodeOf } from "./nodeAnchors";

/** For a diagram: the nodes that have threads, and what can be done about them on a picked one. */
export function useNodeThreads({ diagram, file }: Picture, picked: DiagramNode | undefined) {
  const { review, diagrams } = useWorkbench();
  const threads = useReview((state) => state.threads);
  const open = useReview((state) => state.card?.anchor);
  const mayComment = useMayComment();

  const wanted = open?.kind === "node" && open.file === file.id ? open.diagram : diagram.id;
  useEffect(() => {
    if (wanted !== diagram.id) diagrams.choose(wanted);
  }, [wanted, diagram.id, diagrams]);

  const { placed, commented, discussed } = useMemo(() => {
    const idOf = (anchor?: Anchor) =>
      anchor?.kind === "node" && anchor.file === file.id && anchor.diagram === diagram.id
        ? nodeOf(diagram.nodes, anchor)?.id
        : undefined;
    const placed = (threads ?? []).flatMap((thread) => {
      const node = !thread.is_resolved && idOf(thread.anchor);
      return node ? [{ node, thread }] : [];
    });
    return { placed, commented: placed.map(({ node }) => node), discussed: idOf(open) };
  }, [threads, open, diagram, file.id]);

  const actions: Action[] = placed
    .filter(({ node }) => node === picked?.id)
    .map(({ thread: { id, anchor, comments } }) => ({
      title: `Thread by ${comments[0]?.author.name}`,
      icon: MessageSquare,
      run: () => review.show({ thread: id, anchor }),
    }));
  if (picked && mayComment) {
    const place = { file: file.id, diagram: diagram.id, node: picked.id, label: labelOf(picked) };
    const run = () => review.show({ anchor: { kind: "node", ...place } });
    actions.push({ title: "Comment on this node", icon: MessageSquarePlus, isTerse: true, run });
  }
  return { commented, discussed, actions };
}
