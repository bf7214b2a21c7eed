/** A location or a term that, where it is too long for its line, breaks between its arguments. */
export function Term({ text }: { text: string }) {
  return text.split(/(?<=[(,])/).flatMap((part, index) => [part, <wbr key={index} />]);
}
