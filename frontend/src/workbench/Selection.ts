import { navigate } from "wouter/use-browser-location";
import { createStore } from "zustand";

// Browsers refuse more than a few changes of address a second.
const ADDRESS_INTERVAL_MS = 250;
// A change of address keeps the browser busy, so the step is painted first.
const ADDRESS_DELAY_MS = 100;

export interface Selected {
  file: string | null;
  run: string | null;
  step: number;
  /** A rule of the selected step; or the attempt at one more, with which the run has ended. */
  inside: { step: number; event: number | null } | null;
}

function fromAddress(): Selected {
  const search = new URLSearchParams(location.search);
  const step = Number(search.get("step") ?? Number.POSITIVE_INFINITY);
  // With no usable step, the run's last one is meant.
  const usable = Number.isSafeInteger(step) && step >= 0;
  const [, within, event] = /^(\d{1,15})(?:\.(\d{1,9}))?$/.exec(search.get("inside") ?? "") ?? [];
  return {
    inside: within ? { step: Number(within), event: event ? Number(event) : null } : null,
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

  get link() {
    return `${location.origin}${this.path}?${this.search}`;
  }

  /** A move that the browser's Back button undoes. */
  go(change: Partial<Selected>) {
    this.writeAddress({ replace: true });
    this.change(change);
    this.writeAddress({ replace: false });
  }

  /** A move that leaves no trace in the browser's history, such as a step. */
  set(change: Partial<Selected>) {
    this.change(change);
    if (this.timer !== undefined) return;
    if (change.file !== undefined || change.run !== undefined) this.writeThenRest();
    else this.timer = window.setTimeout(() => this.writeThenRest(), ADDRESS_DELAY_MS);
  }

  close() {
    clearTimeout(this.timer);
    window.removeEventListener("popstate", this.readAddress);
  }

  private change(change: Partial<Selected>) {
    const { run, step } = { ...this.current, ...change };
    const stays = run === this.current.run && step === this.current.step;
    this.store.setState(stays ? change : { inside: null, ...change });
  }

  private readonly readAddress = () => {
    if (location.pathname === this.path) this.store.setState(fromAddress());
  };

  private writeThenRest() {
    this.timer = this.writeAddress({ replace: true })
      ? window.setTimeout(() => this.writeThenRest(), ADDRESS_INTERVAL_MS)
      : undefined;
  }

  private get search() {
    const { file, run, step, inside } = this.current;
    return new URLSearchParams({
      ...(file && { file }),
      ...(run && { run, step: String(step) }),
      ...(inside && { inside: [inside.step, inside.event ?? []].flat().join(".") }),
    }).toString();
  }

  private writeAddress(options: { replace: boolean }) {
    const { search } = this;
    if (location.pathname !== this.path || search === location.search.slice(1)) return false;
    navigate(`${this.path}?${search}`, options);
    return true;
  }
}
