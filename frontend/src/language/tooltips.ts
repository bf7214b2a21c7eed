import { Prec, StateEffect, StateField } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, showTooltip, type Tooltip } from "@codemirror/view";
import { rangeOf } from "../editor/positions";
import { proseElement } from "../ui/Prose";
import type { Target } from "./actions";
import { consultQuietly, cursorIn, type Description, type SignatureHelp } from "./consult";
import { afterRest } from "./rest";

const TYPING_MS = 80;

function element(tag: string, className: string, ...content: (Node | string)[]) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...content);
  return made;
}

const paragraph = (text: string) => element("p", "", proseElement(text));

function card(label: string, ...content: HTMLElement[]) {
  const dom = element("div", "language-card", ...content);
  dom.role = "tooltip";
  dom.ariaLabel = label;
  return dom;
}

function description(view: EditorView, { place, kind, signature, paragraphs }: Description) {
  const { from, to } = rangeOf(view.state.doc, place);
  const heading = element("header", "", element("code", "", signature), element("span", "", kind));
  const dom = card("Explanation", heading, ...paragraphs.map(paragraph));
  return { pos: from, end: to, above: true, create: () => ({ dom }) };
}

/** A tooltip that stays until it is replaced, or until `isOver` says so. */
function pinned(isOver: (moved: boolean) => boolean) {
  const set = StateEffect.define<Tooltip | null>();
  const field = StateField.define<Tooltip | null>({
    create: () => null,
    update(tooltip, change) {
      const effect = change.effects.find((each) => each.is(set));
      if (effect) return effect.value;
      if (!tooltip || isOver(change.docChanged || change.selection !== undefined)) return null;
      return change.docChanged ? { ...tooltip, pos: change.changes.mapPos(tooltip.pos) } : tooltip;
    },
    provide: (own) => showTooltip.from(own),
  });
  return { set, field };
}

const described = pinned((moved) => moved);
const signed = pinned(() => false);

export function showDescription(view: EditorView, found: Description) {
  const spoken = [found.kind, found.signature, ...found.paragraphs].join(". ");
  view.dispatch({
    effects: [described.set.of(description(view, found)), EditorView.announce.of(spoken)],
  });
}

export function showSignature(view: EditorView, { signatures, argument, brackets }: SignatureHelp) {
  const [opening = "(", closing = ")"] = brackets ?? "";
  const forms = signatures.slice(0, 4).map(({ name, parameters, result }) => {
    const parts = parameters.flatMap((text, index) => [
      index > 0 ? ", " : "",
      index === argument ? element("mark", "", text) : text,
    ]);
    return element(
      "header",
      "",
      element("code", "", name, opening, ...parts, closing, result ?? ""),
    );
  });
  const doc = signatures[0]?.doc;
  const dom = card("Parameters", ...forms, ...(doc ? [paragraph(doc)] : []));
  const pos = view.state.field(signed.field)?.pos ?? view.state.selection.main.head;
  view.dispatch({ effects: signed.set.of({ pos, above: true, create: () => ({ dom }) }) });
}

function hide(view: EditorView) {
  const shown = [described, signed].filter(({ field }) => view.state.field(field));
  if (shown.length > 0) view.dispatch({ effects: shown.map(({ set }) => set.of(null)) });
  // Escape goes on to close the completion too, and to let Tab leave the editor.
  return false;
}

export function tooltips({ workbench: { connection }, path }: Target) {
  // A pointer that was left where it clicked, or while one types, asks for nothing.
  let isPointing = false;
  const pointing = (value: boolean) => () => {
    isPointing = value;
  };
  const hover = hoverTooltip(
    async (view, at, side) => {
      const { state } = view;
      const word = state.wordAt(at);
      if (!isPointing || !word || at === (side < 0 ? word.from : word.to)) return null;
      const cursor = cursorIn(path, state, at);
      const found = await consultQuietly(connection, { type: "hover", ...cursor });
      return found && isPointing && view.state.doc === state.doc ? description(view, found) : null;
    },
    { hideOnChange: true },
  );

  // Escape also calls off an answer that is still on its way.
  let isDismissed = false;
  function dismiss(view: EditorView) {
    isDismissed = true;
    return hide(view);
  }
  const signatures = afterRest(
    TYPING_MS,
    ({ state, transactions, selectionSet, docChanged }) => {
      if (docChanged || state.field(signed.field)) isDismissed = false;
      if (state.field(signed.field)) return selectionSet || docChanged;
      const { from } = state.selection.main;
      const opens = /[([,] ?$/.test(state.sliceDoc(Math.max(0, from - 2), from));
      return opens && transactions.some((change) => change.isUserEvent("input"));
    },
    async (view, isCurrent) => {
      // What is typed before the tooltip is there is no cause of its own, so ask until it fits.
      for (let state = view.state; isCurrent(); state = view.state) {
        const cursor = cursorIn(path, state);
        const help = await consultQuietly(connection, { type: "signature", ...cursor });
        const hasMoved = view.state.doc !== state.doc || !view.state.selection.eq(state.selection);
        if (!isCurrent() || hasMoved) continue;
        if (help && view.hasFocus && !isDismissed) showSignature(view, help);
        else view.dispatch({ effects: signed.set.of(null) });
        return;
      }
    },
  );

  return [
    hover,
    described.field,
    signed.field,
    signatures,
    Prec.highest(keymap.of([{ key: "Escape", run: dismiss }])),
    EditorView.domEventObservers({
      mousemove: pointing(true),
      mousedown: pointing(false),
      keydown: pointing(false),
      blur: (_, view) => void setTimeout(() => hide(view)),
    }),
  ];
}
