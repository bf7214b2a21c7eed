import { EditorSelection, StateEffect } from "@codemirror/state";
import { EditorView, type LayerMarker, layer, RectangleMarker, ViewPlugin } from "@codemirror/view";
import { ySyncAnnotation } from "y-codemirror.next";
import type { Peer } from "../api/types";
import { offsetOf, pointAt } from "../documents/points";
import { type EditorContext, follow } from "../editor/follow";
import { colourOf } from "./Avatar";

const LABEL_HEIGHT = 16;

const peersMoved = StateEffect.define<null>();

const isSelecting = ({ at }: Peer) => at.cursor?.anchor !== at.cursor?.head;

class Caret implements LayerMarker {
  constructor(
    readonly peer: Peer,
    readonly box: RectangleMarker,
  ) {}

  eq(other: Caret) {
    return this.peer.id === other.peer.id && this.box.eq(other.box);
  }

  draw() {
    const caret = this.box.draw();
    caret.classList.toggle("at-top", this.box.top < LABEL_HEIGHT);
    caret.appendChild(document.createElement("span")).textContent = this.peer.person.name;
    return caret;
  }
}

/** Reports this editor's cursor, draws those of the others, and scrolls after a followed one. */
export function cursors({ workbench, file, shared }: EditorContext) {
  const { connection, presence, me } = workbench;

  function rangeOf(peer: Peer, view: EditorView) {
    const { at, person } = peer;
    if (at.file !== file.id || !at.cursor || person.id === me.person.id) return null;
    const head = offsetOf(shared.text, at.cursor.head);
    const anchor = isSelecting(peer) ? offsetOf(shared.text, at.cursor.anchor) : head;
    if (anchor === null || head === null) return null;
    return Math.max(anchor, head) <= view.state.doc.length
      ? EditorSelection.range(anchor, head)
      : null;
  }

  const drawing = (above: boolean, draw: typeof caretOf | typeof selectionOf) =>
    layer({
      above,
      update: ({ docChanged, viewportChanged, transactions }) =>
        docChanged ||
        viewportChanged ||
        transactions.some(({ effects }) => effects.some((effect) => effect.is(peersMoved))),
      markers: (view) =>
        connection.store.getState().peers.flatMap((peer): readonly LayerMarker[] => {
          // Finding a point walks the file's history, so it is done only for what is drawn.
          const range = (above || isSelecting(peer)) && rangeOf(peer, view);
          return range ? draw(view, peer, range) : [];
        }),
    });

  let drawn: unknown[] = [];
  const keepingUp = follow([connection.store, presence.store], (view) => {
    const { peers, revision } = connection.store.getState();
    const { followed } = presence.store.getState();
    const facts = [peers, followed, followed && revision];
    if (facts.every((fact, index) => fact === drawn[index])) return;
    drawn = facts;
    const leader = presence.pageOf(followed);
    const range = leader && rangeOf(leader, view);
    const scroll = range ? [EditorView.scrollIntoView(range.head, { yMargin: 80 })] : [];
    view.dispatch({ effects: [peersMoved.of(null), ...scroll] });
  });

  // A point sticks to what follows it, so it moves with its writer's typing and needs no message.
  function report({ state }: EditorView) {
    const { anchor, head } = state.selection.main;
    const cursor = { anchor: pointAt(shared.text, anchor), head: pointAt(shared.text, head) };
    presence.store.setState({ cursor });
  }

  const reporting = [
    EditorView.updateListener.of(({ view, docChanged, selectionSet, transactions }) => {
      // The text changes here before Yjs has finished with it.
      if (docChanged || selectionSet) queueMicrotask(() => view.dom.isConnected && report(view));
      const isOwnMove = transactions.some(
        (each) => !each.annotation(ySyncAnnotation) && (each.docChanged || each.selection),
      );
      if (isOwnMove) presence.follow(null);
    }),
    ViewPlugin.define((view) => {
      report(view);
      return { destroy: () => presence.store.setState({ cursor: null }) };
    }),
  ];

  return [drawing(false, selectionOf), drawing(true, caretOf), keepingUp, reporting];
}

type Range = ReturnType<typeof EditorSelection.range>;

function selectionOf(view: EditorView, { person }: Peer, range: Range) {
  if (range.empty) return [];
  return RectangleMarker.forRange(view, `peer-selection ${colourOf(person)}`, range);
}

function caretOf(view: EditorView, peer: Peer, { head }: Range) {
  if (head < view.viewport.from || head > view.viewport.to) return [];
  const look = `peer-caret ${colourOf(peer.person)}`;
  const boxes = RectangleMarker.forRange(view, look, EditorSelection.cursor(head));
  return boxes.map((box) => new Caret(peer, box));
}
