import { useMutation } from "@tanstack/react-query";
import { toastFailure } from "./toast";

/** Slow work behind a button. A click is ignored while it goes on, and a failure is a toast. */
export function useAction<Args extends unknown[]>(work: (...args: Args) => Promise<unknown>) {
  const { mutate, isPending } = useMutation({
    mutationFn: (args: Args) => work(...args),
    onError: toastFailure,
    networkMode: "always",
  });
  return [(...args: Args) => void (isPending || mutate(args)), isPending] as const;
}
