/** A sentence in which `backticks` mark the model's own words. Nothing in it is read as HTML. */
export function Prose({ text }: { text: string }) {
  return text
    .split(/`([^`]+)`/)
    .map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part));
}

/** The same, for the editor's tooltips, which are not React's. */
export function proseElement(text: string) {
  const line = document.createElement("span");
  text.split(/`([^`]+)`/).forEach((part, index) => {
    line.appendChild(document.createElement(index % 2 ? "code" : "span")).textContent = part;
  });
  return line;
}
