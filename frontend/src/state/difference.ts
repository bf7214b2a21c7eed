const TOKEN = /"(?:\\.|[^"\\])*"|[\p{L}\p{N}_.#]+|./gsu;

/** A value's text in three parts, of which only the middle differs from the other value. */
export function difference(text: string, other: string): [string, string, string] {
  const ours = text.match(TOKEN) ?? [];
  const theirs = other.match(TOKEN) ?? [];
  const shortest = Math.min(ours.length, theirs.length);
  let start = 0;
  while (start < shortest && ours[start] === theirs[start]) start++;
  let end = 0;
  while (end < shortest - start && ours.at(-1 - end) === theirs.at(-1 - end)) end++;
  const join = (from: number, to?: number) => ours.slice(from, to).join("");
  return [join(0, start), join(start, ours.length - end), join(ours.length - end)];
}
