import { Ellipsis, Pencil, Trash2 } from "lucide-react";
import { useState } from "react";
import { api, call, ofProject } from "../api/client";
import type { Comment } from "../api/types";
import { Avatar } from "../presence/Avatar";
import { ask } from "../ui/ask";
import { IconButton } from "../ui/Button";
import { ago, atTime } from "../ui/format";
import { Menu, MenuItem } from "../ui/Menu";
import { toast, toastFailure } from "../ui/toast";
import { useProject, useWorkbench } from "../workbench/context";
import { Composer } from "./Composer";
import { useMayComment } from "./controls";

const PATH = "/api/v1/projects/{project_id}/comments/{comment_id}";

export function CommentItem({ comment, isNew }: { comment: Comment; isNew: boolean }) {
  const { projectId, me, review } = useWorkbench();
  const { role } = useProject();
  const isOwn = useMayComment() && comment.author.id === me.person.id;
  const [isEditing, setEditing] = useState(false);
  const params = { path: { project_id: projectId, comment_id: comment.id } };
  const when = (
    <time className="muted" title={atTime(comment.created_at)}>
      {ago(comment.created_at)}
    </time>
  );
  if (comment.kind !== "said") {
    return (
      <li className="comment-event muted">
        {comment.author.name} {comment.kind} this {when}
      </li>
    );
  }

  async function save(text: string) {
    await call(api.PATCH(PATH, { params, body: { text } }));
    await review.refetch();
    setEditing(false);
  }
  const askToDelete = () =>
    ask({
      title: "Delete this comment?",
      description: "This cannot be undone. To put a thread away, resolve it.",
      confirm: "Delete",
      danger: true,
      submit: () => call(api.DELETE(PATH, { params })),
    });

  return (
    <li className="comment">
      <div className="comment-heading">
        <Avatar person={comment.author} small />
        <strong className="truncate">{comment.author.name}</strong>
        {when}
        {comment.is_edited && <span className="muted">edited</span>}
        {isNew && <span className="badge accent">new</span>}
        <span className="spacer" />
        {(isOwn || role === "owner") && (
          <Menu trigger={<IconButton label="Actions for this comment" icon={Ellipsis} />}>
            {isOwn && (
              <MenuItem icon={Pencil} onSelect={() => setEditing(true)}>
                Edit
              </MenuItem>
            )}
            <MenuItem icon={Trash2} danger onSelect={askToDelete}>
              Delete…
            </MenuItem>
          </Menu>
        )}
      </div>
      {isEditing ? (
        <Composer
          draft={comment.id}
          initial={comment.text}
          label="Your comment"
          action="Save"
          submit={save}
          cancel={() => setEditing(false)}
        />
      ) : (
        <CommentText text={comment.text} />
      )}
    </li>
  );
}

const SPECIAL = /(`[^`]+`|(?<![\w@])@[a-z0-9]+(?:-[a-z0-9]+)*|\brun \d{1,9},? step \d{1,15}\b)/i;

/** Code in backticks, mentions and `run 12, step 31` stand out. Nothing is read as HTML. */
function CommentText({ text }: { text: string }) {
  const { projectId, selection } = useWorkbench();
  async function goTo(reference: string) {
    const [number = 0, step = 0] = reference.match(/\d+/g)?.map(Number) ?? [];
    const params = { ...ofProject(projectId), query: { before: number + 1, count: 1 } };
    const [run] = await call(api.GET("/api/v1/projects/{project_id}/runs", { params }));
    if (run?.number === number) selection.go({ run: run.id, step });
    else toast(`There is no run ${number}. It may have been deleted.`);
  }
  const parts = text.split(SPECIAL).map((part, index) => {
    if (index % 2 === 0) return part;
    if (part.startsWith("`")) return <code key={index}>{part.slice(1, -1)}</code>;
    if (part.startsWith("@")) return <strong key={index}>{part}</strong>;
    const go = () => goTo(part).catch(toastFailure);
    return (
      <button key={index} type="button" className="link" onClick={go}>
        {part}
      </button>
    );
  });
  return <p className="comment-text">{parts}</p>;
}
