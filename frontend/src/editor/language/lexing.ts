import type { StringStream } from "@codemirror/language";

export const words = (text: string) => new Set(text.trim().split(/\s+/));

export const NAME = /^[\p{L}_][\p{L}\p{N}_]*/u;

/** The comments of every notation but TLA+. */
export const SLASH_COMMENTS = { line: "//", block: { open: "/*", close: "*/" } };

/** Takes as much of such a comment as is on this line, if the stream is at one or in one. */
export function eatComment(stream: StringStream, state: { inComment: boolean }) {
  if (!state.inComment && !stream.match("/*")) return Boolean(stream.match(/^\/\/.*/));
  state.inComment = !stream.match(/^.*?\*\//);
  if (state.inComment) stream.skipToEnd();
  return true;
}

/** Takes a character that has no colour, and both halves of it if it has two. */
export function plainCharacter(stream: StringStream) {
  if (!stream.match(/^./u)) stream.next();
  return null;
}
