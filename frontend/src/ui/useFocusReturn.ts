import { useState } from "react";

/**
 * An `onCloseAutoFocus` for a dialog with no trigger: focus goes back to where it was, unless the
 * dialog's action has put it somewhere else.
 */
export function useFocusReturn() {
  const [origin] = useState(() => {
    const menu = document.activeElement?.closest("[role=menu]");
    const trigger = menu?.getAttribute("aria-labelledby");
    return (trigger && document.getElementById(trigger)) || document.activeElement;
  });
  return (event: Event) => {
    event.preventDefault();
    if (document.activeElement === document.body && origin instanceof HTMLElement) origin.focus();
  };
}
