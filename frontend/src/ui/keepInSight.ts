/** Scrolls a row of tabs to this one. `scrollIntoView` would also move where `Tab` starts. */
export function keepInSight(tab: HTMLElement | null) {
  const row = tab?.parentElement;
  if (!tab || !row) return;
  const [own, room] = [tab.getBoundingClientRect(), row.getBoundingClientRect()];
  row.scrollLeft += Math.min(own.left - room.left, Math.max(0, own.right - room.right));
}
