import { useEffect, useState } from "react";
import { createStore, useStore } from "zustand";
import type { Run } from "../api/types";
import { inquire } from "../debugger/inquiries";
import { History } from "./History";

interface Wanted {
  last: number;
  hasEnded: boolean;
}

/** Reads a run a piece at a time, and goes on reading as it grows. */
class Reader {
  /** `history` grows in place, and `edition` counts its changes. */
  readonly store = createStore<{ history?: History; edition: number; error: Error | null }>(() => ({
    edition: 0,
    error: null,
  }));
  private wanted: Wanted | null = null;
  private hasReadEnd = false;
  private isReading = false;

  constructor(readonly run: string) {}

  want(wanted: Wanted | null) {
    this.wanted = wanted;
    void this.read();
  }

  readonly read = async () => {
    if (this.isReading) return;
    this.isReading = true;
    try {
      // No `await` may come between the last test and the end, or a wish made then is lost.
      while (this.wanted && this.lacks(this.wanted)) await this.readPiece(this.wanted);
    } catch (error) {
      this.store.setState({ error: error as Error });
    }
    this.isReading = false;
  };

  private lacks({ last, hasEnded }: Wanted) {
    const read = this.store.getState().history?.instants.length ?? 0;
    return read <= last || (hasEnded && !this.hasReadEnd);
  }

  private async readPiece(wanted: Wanted) {
    let { history, edition } = this.store.getState();
    const first = history?.instants.length ?? 0;
    const piece = await inquire(this.run, { type: "timeline", first, step: wanted.last });
    if (piece.heading) history = new History(piece.heading);
    history?.add(piece);
    this.hasReadEnd = piece.has_ending || (wanted.hasEnded && piece.last_step === wanted.last);
    this.store.setState({ history, edition: edition + 1, error: null });
  }
}

// A long run takes seconds to read, so a look at another tab does not start it again.
let latest: Reader | undefined;

/** A component that uses this must be keyed by the run. */
export function useHistory({ id, step, ending }: Run) {
  const [reader] = useState(() => (latest?.run === id ? latest : new Reader(id)));
  const hasEnded = ending !== null;
  useEffect(() => {
    latest = reader;
    reader.want({ last: step, hasEnded });
    return () => reader.want(null);
  }, [reader, step, hasEnded]);
  return { ...useStore(reader.store), refetch: reader.read };
}
