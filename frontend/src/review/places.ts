import type { Anchor } from "../api/types";
import { formatNumber } from "../ui/format";
import type { Workbench } from "../workbench/Workbench";
import { rangeOfAnchor } from "./textAnchors";

/** Such as `main.lip, line 4`. `subject` is what the file or run was called at first. */
export function describePlace({ connection }: Workbench, anchor: Anchor, subject: string) {
  if (anchor.kind === "step") return `${subject}, step ${formatNumber(anchor.step)}`;
  const path = connection.fileWithId(anchor.file)?.path;
  if (!path) return `${subject}, which was deleted`;
  if (anchor.kind === "node") return `${path}, node ${anchor.label}`;
  const text = connection.store.getState().documents[anchor.file]?.text;
  const range = text && rangeOfAnchor(text, anchor);
  if (!range) return path;
  if (range.from === range.to && anchor.quote) return `${path}, text that was deleted`;
  return `${path}, line ${text.toString().slice(0, range.from).split("\n").length}`;
}

const boxOf = (selector: string) => document.querySelector(selector)?.getBoundingClientRect();

/** What a thread's card points at. Where that is not on the screen, it is the editor's corner. */
export function boxOfPlace({ editors, connection, selection }: Workbench, anchor: Anchor) {
  const editor = boxOf(".editor") ?? (boxOf("main") as DOMRect);
  const atRight = (top: number, height = 0) => new DOMRect(editor.right - 16, top, 0, height);
  const corner = atRight(editor.top + 8);
  if (anchor.kind === "step") return boxOf(".step-comment") ?? corner;
  if (anchor.kind === "node") return boxOf(".react-flow__node.discussed") ?? corner;
  const text = connection.store.getState().documents[anchor.file]?.text;
  const range = text && selection.current.file === anchor.file && rangeOfAnchor(text, anchor);
  const { view } = editors;
  if (!range || !view || range.from > view.state.doc.length) return corner;
  const line = view.lineBlockAt(range.from);
  const top = Math.max(editor.top, Math.min(view.documentTop + line.top, editor.bottom));
  return atRight(top, line.height);
}
