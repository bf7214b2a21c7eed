export const baseName = (path: string) => path.slice(path.lastIndexOf("/") + 1);

export function download(path: string, text: string) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = baseName(path);
  link.click();
  URL.revokeObjectURL(link.href);
}
