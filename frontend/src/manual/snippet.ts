import type { ExtraProps } from "react-markdown";

export interface Snippet {
  text: string;
  /** Its language, which is the ending that a file of it would have. */
  ending: string;
}

/** What stands in a `pre` of Markdown. */
export function snippetIn(pre: ExtraProps["node"]): Snippet {
  const code = pre?.children[0];
  if (code?.type !== "element") return { text: "", ending: "text" };
  return {
    text: code.children.map((part) => (part.type === "text" ? part.value : "")).join(""),
    ending: /language-(\w+)/.exec(String(code.properties.className))?.[1] ?? "text",
  };
}
