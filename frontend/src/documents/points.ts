/** Points in a file that move with its text, spelled as the server passes them on. */

import { fromBase64, toBase64 } from "lib0/buffer";
import * as Y from "yjs";

/** The point sticks to the character after it, or with `sticksBack` to the one before. */
export function pointAt(text: Y.Text, offset: number, sticksBack = false) {
  const position = Y.createRelativePositionFromTypeIndex(text, offset, sticksBack ? -1 : 0);
  return toBase64(Y.encodeRelativePosition(position));
}

/** Null for a point that is damaged, or in text that has not arrived here yet. */
export function offsetOf(text: Y.Text, point: string) {
  try {
    const position = Y.decodeRelativePosition(fromBase64(point));
    if (!text.doc || (position.tname ?? "text") !== "text") return null;
    // Only the page that undid a deletion could follow it, and all pages must agree.
    const found = Y.createAbsolutePositionFromRelativePosition(position, text.doc, false);
    return found?.type === text ? found.index : null;
  } catch {
    return null;
  }
}
