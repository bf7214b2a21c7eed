import { Check, Link2, RotateCcw, X } from "lucide-react";
import { Popover } from "radix-ui";
import { type ReactNode, useEffect, useMemo, useRef, useState } from "react";
import { api, call, ofProject } from "../api/client";
import type { Anchor, Thread } from "../api/types";
import { IconButton } from "../ui/Button";
import { copyLink } from "../ui/clipboard";
import { toastFailure } from "../ui/toast";
import { useConnection, useRunner, useWorkbench } from "../workbench/context";
import { showPanel } from "../workbench/layout";
import { CommentItem } from "./CommentItem";
import { Composer } from "./Composer";
import { useMayComment, useReview } from "./controls";
import { newThreadDraft } from "./drafts";
import { boxOfPlace, describePlace } from "./places";
import type { Card } from "./Review";
import "./review.css";

interface ThreadPopoverProps {
  card: Card;
  returnFocus: (event: Event) => void;
}

export function ThreadPopover({ card, returnFocus }: ThreadPopoverProps) {
  const workbench = useWorkbench();
  const { review } = workbench;
  const thread = useReview(({ threads }) => threads?.find(({ id }) => id === card.thread));
  const place = useMemo(
    () => ({ current: { getBoundingClientRect: () => boxOfPlace(workbench, card.anchor) } }),
    [workbench, card.anchor],
  );
  useEffect(() => {
    if (card.anchor.kind === "node") showPanel("Diagram", "inspector");
  }, [card.anchor]);
  if (card.thread && !thread) return null;
  return (
    <Popover.Root open onOpenChange={() => review.show(null)}>
      <Popover.Anchor virtualRef={place} />
      <Popover.Portal>
        <Popover.Content
          className="floating thread"
          aria-label={thread ? "Thread" : "New thread"}
          side={card.anchor.kind === "step" ? "top" : "bottom"}
          align="end"
          sideOffset={6}
          collisionPadding={8}
          updatePositionStrategy="always"
          onOpenAutoFocus={(event) => {
            event.preventDefault();
            const content = event.currentTarget as HTMLElement;
            const field = thread ? null : content.querySelector("textarea");
            field?.setSelectionRange(field.value.length, field.value.length);
            if (!card.isGlance) (field ?? content).focus();
          }}
          // An editor or a closing dialog takes the focus without the reader asking for it.
          onFocusOutside={(event) => event.preventDefault()}
          onCloseAutoFocus={returnFocus}
        >
          {thread ? <Conversation thread={thread} /> : <NewThread anchor={card.anchor} />}
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}

function Heading({ anchor, subject, children }: HeadingProps) {
  const workbench = useWorkbench();
  useConnection(({ revision }) => revision);
  const place = describePlace(workbench, anchor, subject);
  return (
    <>
      <div className="thread-heading">
        <span className="truncate spacer muted" title={place}>
          {place}
        </span>
        {children}
        <Popover.Close asChild>
          <IconButton label="Close" icon={X} />
        </Popover.Close>
      </div>
      {anchor.kind === "text" && anchor.quote && (
        <blockquote className="code truncate">{anchor.quote}</blockquote>
      )}
    </>
  );
}

interface HeadingProps {
  anchor: Anchor;
  subject: string;
  children?: ReactNode;
}

function NewThread({ anchor }: { anchor: Anchor }) {
  const { projectId, review, connection, me } = useWorkbench();
  const isPrivate = useRunner(({ run }) => anchor.kind === "step" && run?.is_private);
  async function start(text: string) {
    // The text that it is about must reach the others no later than the thread.
    await connection.whenSaved();
    const options = { params: ofProject(projectId), body: { anchor, text } };
    const { id } = await call(api.POST("/api/v1/projects/{project_id}/threads", options));
    await review.refetch();
    review.show({ anchor, thread: id });
  }
  return (
    <>
      <Heading anchor={anchor} subject="This run" />
      {isPrivate && <p className="muted">Commenting shows your run to everyone in the project.</p>}
      {!me.person.handle && (
        <p className="muted">You are {me.person.name}. Change that in the menu at the top right.</p>
      )}
      <Composer draft={newThreadDraft(projectId)} label="Comment" action="Comment" submit={start} />
    </>
  );
}

function Conversation({ thread }: { thread: Thread }) {
  const { projectId, review } = useWorkbench();
  const mayComment = useMayComment();
  const { id, is_resolved, comments } = thread;
  const params = useMemo(
    () => ({ path: { project_id: projectId, thread_id: id } }),
    [projectId, id],
  );
  const [wereNew] = useState(() => comments.filter(({ is_new }) => is_new).map((each) => each.id));

  const number = comments.findLast(({ is_new }) => is_new)?.number;
  useEffect(() => {
    if (number === undefined) return;
    const path = "/api/v1/projects/{project_id}/threads/{thread_id}/reading";
    // If this fails, the thread only stays new.
    call(api.PUT(path, { params, body: { number } })).then(review.refetch, () => {});
  }, [number, params, review]);

  const list = useRef<HTMLUListElement>(null);
  const last = comments.length - 1;
  useEffect(() => {
    // The card gets its height only once it has been placed.
    requestAnimationFrame(() => list.current?.children[last]?.scrollIntoView({ block: "nearest" }));
  }, [last]);

  async function toggle() {
    const options = { params, body: { is_resolved: !is_resolved } };
    await call(api.PATCH("/api/v1/projects/{project_id}/threads/{thread_id}", options));
    if (!is_resolved) review.show(null);
    await review.refetch();
  }

  async function reply(text: string) {
    const path = "/api/v1/projects/{project_id}/threads/{thread_id}/comments";
    await call(api.POST(path, { params, body: { text } }));
    await review.refetch();
  }

  const copy = () => copyLink(`${location.origin}/p/${projectId}?thread=${id}`, "this thread");

  return (
    <>
      <Heading anchor={thread.anchor} subject={thread.subject}>
        {mayComment && (
          <button
            type="button"
            className="quiet-button resolve"
            onClick={() => toggle().catch(toastFailure)}
          >
            {is_resolved ? <RotateCcw aria-hidden /> : <Check aria-hidden />}
            {is_resolved ? "Reopen" : "Resolve"}
          </button>
        )}
        <IconButton label="Copy a link to this thread" icon={Link2} onClick={copy} />
      </Heading>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls. */}
      <ul ref={list} aria-label="Comments" tabIndex={0}>
        {comments.map((comment) => (
          <CommentItem key={comment.id} comment={comment} isNew={wereNew.includes(comment.id)} />
        ))}
      </ul>
      {mayComment && <Composer draft={id} label="Reply" action="Reply" submit={reply} />}
    </>
  );
}
