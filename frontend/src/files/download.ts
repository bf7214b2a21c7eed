export const baseName = (path: string) => path.slice(path.lastIndexOf("/") + 1);

export function download(path: string, content: string | Blob) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.download = baseName(path);
  link.click();
  URL.revokeObjectURL(link.href);
}

/** The server names the file. */
export function downloadFrom(href: string) {
  Object.assign(document.createElement("a"), { href, download: "" }).click();
}
