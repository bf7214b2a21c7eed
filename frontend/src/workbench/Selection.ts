import { navigate } from "wouter/use-browser-location";
import { createStore } from "zustand";

// Browsers refuse more than a few changes of address a second.
const ADDRESS_INTERVAL_MS = 250;

export interface Selected {
  file: string | null;
  run: string | null;
  step: number;
}

function fromAddress(): Selected {
  const search = new URLSearchParams(location.search);
  const step = Number(search.get("step") ?? Number.POSITIVE_INFINITY);
  // With no usable step, the run's last one is meant.
  const usable = Number.isSafeInteger(step) && step >= 0;
  return {
    file: search.get("file"),
    run: search.get("run"),
    step: usable ? step : Number.MAX_SAFE_INTEGER,
  };
}

/** The one selection that every view follows. The address bar mirrors it. */
export class Selection {
  readonly store = createStore(fromAddress);
  private readonly path = location.pathname;
  private timer?: number;

  constructor() {
    window.addEventListener("popstate", this.readAddress);
  }

  get current() {
    return this.store.getState();
  }

  /** A move that the browser's Back button undoes. */
  go(change: Partial<Selected>) {
    this.writeAddress({ replace: true });
    this.store.setState(change);
    this.writeAddress({ replace: false });
  }

  /** A move that leaves no trace in the browser's history, such as a step. */
  set(change: Partial<Selected>) {
    this.store.setState(change);
    if (this.timer === undefined) this.writeThenRest();
  }

  close() {
    clearTimeout(this.timer);
    window.removeEventListener("popstate", this.readAddress);
  }

  private readonly readAddress = () => {
    if (location.pathname === this.path) this.store.setState(fromAddress());
  };

  private writeThenRest() {
    this.timer = this.writeAddress({ replace: true })
      ? window.setTimeout(() => this.writeThenRest(), ADDRESS_INTERVAL_MS)
      : undefined;
  }

  private writeAddress(options: { replace: boolean }) {
    const { file, run, step } = this.current;
    const search = new URLSearchParams({
      ...(file && { file }),
      ...(run && { run, step: String(step) }),
    }).toString();
    if (location.pathname !== this.path || search === location.search.slice(1)) return false;
    navigate(`${this.path}?${search}`, options);
    return true;
  }
}
