/** A sentence in which `backticks` mark the model's own words. Nothing in it is read as HTML. */
export function Prose({ text }: { text: string }) {
  return text
    .split(/`([^`]+)`/)
    .map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part));
}
