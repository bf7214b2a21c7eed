import { matchesKey } from "./keys";

const MENU_KEY = "Shift-F10";

/**
 * Firefox opens its context menu for this key even when a command has taken it, and the menu then
 * swallows every key that follows. To be called after the commands' own listener is added.
 */
export function keepMenuShut(options: AddEventListenerOptions) {
  let isTaken = false;
  const onInput = (event: Event) => {
    isTaken =
      event instanceof KeyboardEvent && event.defaultPrevented && matchesKey(MENU_KEY, event);
  };
  const onMenu = (event: Event) => {
    if (!isTaken) return;
    isTaken = false;
    event.preventDefault();
    event.stopPropagation();
  };
  window.addEventListener("keydown", onInput, options);
  window.addEventListener("pointerdown", onInput, options);
  window.addEventListener("contextmenu", onMenu, options);
}
