import { useEffect, useState } from "react";
import { createStore, useStore } from "zustand";
import { retryDelay } from "./client";

/**
 * Loads what is wanted, one request at a time. Wishes made meanwhile collapse into the newest,
 * which is how a slow page skips the frames of a fast run.
 */
export class Newest<Wish, Result> {
  readonly store = createStore<{ loaded?: { wish: Wish; result: Result }; error: Error | null }>(
    () => ({ error: null }),
  );
  private wish: Wish | null = null;
  private loading = false;
  private generation = 0;
  private retry?: ReturnType<typeof setTimeout>;

  constructor(private readonly load: (wish: Wish) => Promise<Result>) {}

  want(wish: Wish) {
    if (JSON.stringify(wish) === JSON.stringify(this.wish)) return;
    this.wish = wish;
    void this.refetch();
  }

  /** Forgets what was loaded, and what is on its way. */
  clear() {
    if (this.wish === null) return;
    this.wish = null;
    this.generation++;
    this.store.setState({ loaded: undefined, error: null });
  }

  readonly refetch = async () => {
    const { wish, generation } = this;
    if (this.loading || wish === null) return;
    this.loading = true;
    clearTimeout(this.retry);
    const outcome = await this.load(wish).then(
      (result) => ({ loaded: { wish, result }, error: null }),
      (error: Error) => ({ loaded: undefined, error }),
    );
    this.loading = false;
    if (generation === this.generation) this.store.setState(outcome);
    const delay = retryDelay(outcome.error);
    if (wish !== this.wish) void this.refetch();
    else if (delay) this.retry = setTimeout(this.refetch, delay);
  };
}

/** `load` must depend on nothing but the wish. */
export function useNewest<Wish, Result>(load: (wish: Wish) => Promise<Result>, wish: Wish) {
  const [newest] = useState(() => new Newest(load));
  useEffect(() => newest.want(wish));
  useEffect(() => () => newest.clear(), [newest]);
  return { ...useStore(newest.store), refetch: newest.refetch };
}
