import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";

const highlighting = HighlightStyle.define([
  { tag: tags.keyword, color: "var(--code-keyword)" },
  { tag: [tags.atom, tags.number], color: "var(--code-number)" },
  { tag: tags.typeName, color: "var(--code-constant)" },
  { tag: tags.string, color: "var(--code-string)" },
  { tag: tags.comment, color: "var(--code-comment)" },
  { tag: tags.definition(tags.variableName), fontWeight: "600" },
]);

const raised = {
  border: "1px solid var(--line)",
  borderRadius: "8px",
  backgroundColor: "var(--surface-raised)",
  boxShadow: "var(--shadow-raised)",
  overflow: "hidden",
};

const control = {
  height: "26px",
  padding: "0 9px",
  border: "1px solid var(--line-strong)",
  borderRadius: "var(--radius)",
  background: "var(--surface)",
  fontSize: "var(--size-small)",
};

const squiggle = (colour: string, style = "wavy") => ({
  backgroundImage: "none",
  // WebKit drops the shorthand if it has more than the line.
  textDecorationLine: "underline",
  textDecorationStyle: style,
  textDecorationColor: colour,
  textDecorationThickness: "1px",
  textDecorationSkipInk: "none",
  textUnderlineOffset: "3px",
});

const look = EditorView.theme({
  "&": { height: "100%", fontSize: "var(--size-code)" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--font-code)", lineHeight: "22px" },
  ".cm-content": { padding: "8px 0 40px" },
  ".cm-line": { padding: "0 16px 0 4px" },
  ".cm-cursor, .cm-dropCursor": { borderLeft: "2px solid var(--accent)" },
  ".cm-selectionBackground, &.cm-focused > .cm-scroller > .cm-selectionLayer .cm-selectionBackground":
    { background: "var(--code-selection)" },
  ".cm-activeLine, .cm-activeLineGutter": { backgroundColor: "transparent" },
  "&.cm-focused .cm-activeLine": { backgroundColor: "var(--code-active-line)" },
  "&.cm-focused .cm-activeLineGutter": { color: "var(--text)" },
  ".cm-selectionMatch": { backgroundColor: "var(--code-active-line)" },
  ".cm-searchMatch": { backgroundColor: "var(--code-match)" },
  ".cm-searchMatch-selected": { outline: "1px solid var(--changed)" },
  "&.cm-focused .cm-matchingBracket": {
    backgroundColor: "transparent",
    outline: "1px solid var(--line-strong)",
  },

  ".cm-gutters": {
    border: "none",
    backgroundColor: "var(--surface)",
    color: "var(--code-comment)",
  },
  ".cm-lineNumbers .cm-gutterElement": { minWidth: "26px", padding: "0 2px 0 0" },
  ".cm-foldGutter .cm-gutterElement": { width: "14px", textAlign: "center" },
  ".cm-foldGutter span[title='Fold line']": { visibility: "hidden" },
  ".cm-gutters:hover .cm-foldGutter span": { visibility: "inherit" },
  ".cm-foldPlaceholder": {
    padding: "0 6px",
    border: "none",
    backgroundColor: "var(--surface-hover)",
    color: "var(--text-muted)",
  },

  ".cm-lintRange-error": squiggle("var(--danger)"),
  ".cm-lintRange-warning": squiggle("var(--changed)"),
  ".cm-lintRange-hint": squiggle("var(--text-muted)", "dotted"),
  ".cm-lintPoint-error:after": { borderBottomColor: "var(--danger)" },
  ".cm-gutter-lint": { width: "20px" },
  ".cm-gutter-lint .cm-gutterElement": { padding: "7px 0 0 9px" },
  ".cm-lint-marker": { content: "normal", width: "8px", height: "8px" },
  ".cm-lint-marker-error": { borderRadius: "1px", background: "var(--danger)", rotate: "45deg" },
  ".cm-lint-marker-warning": {
    background: "var(--changed)",
    clipPath: "polygon(50% 0, 100% 100%, 0 100%)",
  },
  ".cm-diagnostic": { maxWidth: "480px", padding: "6px 10px", fontFamily: "var(--font-ui)" },
  ".cm-diagnosticAction": {
    display: "block",
    margin: "4px 0 0",
    padding: "0",
    background: "none",
    color: "var(--accent)",
    textAlign: "left",
    textDecoration: "underline",
  },
  ".cm-diagnostic-error": { borderLeft: "3px solid var(--danger)" },
  ".cm-diagnostic-warning": { borderLeft: "3px solid var(--changed)" },
  ".cm-diagnostic-hint": { borderLeft: "3px solid var(--line-strong)" },

  ".cm-tooltip": raised,
  // The explanation of a completion stands beside the list.
  ".cm-tooltip.cm-tooltip-autocomplete": { overflow: "visible" },
  ".cm-tooltip .cm-tooltip-section:not(:first-child)": { borderTop: "1px solid var(--line)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul": { padding: "4px", fontFamily: "var(--font-code)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li": {
    display: "flex",
    justifyContent: "space-between",
    padding: "3px 8px",
    borderRadius: "4px",
  },
  ".cm-tooltip-autocomplete ul li[aria-selected]": {
    background: "var(--accent-wash)",
    color: "var(--text)",
  },
  ".cm-completionMatchedText": { color: "var(--accent)", textDecoration: "none" },
  ".cm-completionDetail": { fontStyle: "normal" },

  ".cm-panels": { backgroundColor: "var(--surface-sunken)", color: "var(--text)", zIndex: "10" },
  ".cm-panels-top": { borderBottom: "1px solid var(--line)" },
  ".cm-panels-bottom": { borderTop: "1px solid var(--line)" },
  ".cm-panel.cm-search": { padding: "6px 32px 6px var(--gutter)" },
  ".cm-panel.cm-search label": { fontSize: "var(--size-small)", whiteSpace: "nowrap" },
  ".cm-panel.cm-search input[type=checkbox]": {
    accentColor: "var(--accent)",
    verticalAlign: "middle",
  },
  ".cm-panel.cm-search [name=close]": {
    top: "8px",
    right: "6px",
    width: "24px",
    height: "24px",
    fontSize: "16px",
  },
  ".cm-textfield": control,
  ".cm-textfield::placeholder": { color: "var(--text-muted)" },
  ".cm-search :is(.cm-button, label)": { textTransform: "capitalize" },
  ".cm-button, .cm-button:active": control,
});

export const editorTheme = [look, syntaxHighlighting(highlighting)];
