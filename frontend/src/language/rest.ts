import { type EditorView, ViewPlugin, type ViewUpdate } from "@codemirror/view";

/**
 * An extension that does `work` once `delay` has passed since the last update that `isCause`.
 * `isCurrent` tells whether the editor is still there, and has had no such update since.
 */
export function afterRest(
  delay: number,
  isCause: (update: ViewUpdate) => boolean,
  work: (view: EditorView, isCurrent: () => boolean) => unknown,
  { atFirst = false } = {},
) {
  return ViewPlugin.define((view) => {
    let timer: number | undefined;
    let turn = 0;
    function schedule() {
      clearTimeout(timer);
      const own = ++turn;
      timer = window.setTimeout(() => work(view, () => own === turn), delay);
    }
    if (atFirst) schedule();
    return {
      update: (update) => isCause(update) && schedule(),
      destroy() {
        clearTimeout(timer);
        turn++;
      },
    };
  });
}
