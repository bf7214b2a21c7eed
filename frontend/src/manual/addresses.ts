export const MANUAL = "/manual";

/** `docs/language/rules.md` is at `/manual/language/rules`, and a README at its folder. */
export const addressOf = (path: string) =>
  path.replace(/^docs/, MANUAL).replace(/(\/README)?\.md$/, "");

/** The path in the repository, with its anchor, that a relative link in the file `from` means. */
export function follow(link: string, from: string) {
  const { pathname, hash } = new URL(link, `file:///${from}`);
  return { path: pathname.slice(1), hash };
}

/** Null for a file that is no page of the manual. */
export function addressOfLink(link: string, from: string) {
  const { path, hash } = follow(link, from);
  return /^docs\/.*\.md$/.test(path) ? addressOf(path) + hash : null;
}
