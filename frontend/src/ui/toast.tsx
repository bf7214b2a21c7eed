import { X } from "lucide-react";
import { create } from "zustand";
import { IconButton } from "./Button";
import { Prose } from "./Prose";

const SHOWN_FOR_MS = 12_000;

const useToasts = create<{ messages: string[] }>(() => ({ messages: [] }));
const timers = new Map<string, ReturnType<typeof setTimeout>>();

function dismiss(message: string) {
  clearTimeout(timers.get(message));
  timers.delete(message);
  useToasts.setState(({ messages }) => ({ messages: messages.filter((m) => m !== message) }));
}

/** For news that has no place of its own on the page. */
export function toast(message: string) {
  // The same news again stays for its whole time, and is shown only once.
  dismiss(message);
  useToasts.setState(({ messages }) => ({ messages: [...messages, message] }));
  const timer = setTimeout(() => dismiss(message), SHOWN_FOR_MS);
  timers.set(message, timer);
}

export function toastFailure(failure: unknown) {
  toast(failure instanceof Error ? failure.message : String(failure));
}

export function Toasts() {
  const { messages } = useToasts();
  return (
    <section className="toasts" aria-label="Notifications" aria-live="polite">
      {messages.map((message) => (
        <div key={message} className="toast">
          <p>
            <Prose text={message} />
          </p>
          <IconButton label="Dismiss" icon={X} onClick={() => dismiss(message)} />
        </div>
      ))}
    </section>
  );
}
