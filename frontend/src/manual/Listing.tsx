import { language } from "@codemirror/language";
import { EditorState } from "@codemirror/state";
import { highlightCode, tagHighlighter, tags } from "@lezer/highlight";
import { type ReactNode, useMemo } from "react";
import { languageFor } from "../editor/language";

const CLASSES = tagHighlighter([
  { tag: tags.keyword, class: "keyword" },
  { tag: [tags.atom, tags.number], class: "number" },
  { tag: tags.typeName, class: "constant" },
  { tag: tags.string, class: "string" },
  { tag: tags.comment, class: "comment" },
]);

function coloured(text: string, ending: string) {
  const extensions = languageFor(`listing.${ending === "lipari" ? "lip" : ending}`);
  const parser = EditorState.create({ extensions }).facet(language)?.parser;
  if (!parser) return text;
  const parts: ReactNode[] = [];
  const add = (piece: string, kind = "") =>
    parts.push(
      kind ? (
        <span key={parts.length} className={kind}>
          {piece}
        </span>
      ) : (
        piece
      ),
    );
  highlightCode(text, parser.parse(text), CLASSES, add, () => add("\n"));
  return parts;
}

/** Plain text, unlike an editor, so that the browser can find, print and scroll to all of it. */
export function Listing({ text, ending }: { text: string; ending: string }) {
  const parts = useMemo(() => coloured(text.replace(/\n$/, ""), ending), [text, ending]);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <pre className="listing" data-kind={ending} tabIndex={0}>
      <code>{parts}</code>
    </pre>
  );
}
