import { createStore } from "zustand";
import { shallow } from "zustand/shallow";
import type { Peer, Whereabouts } from "../api/types";
import type { ProjectConnection } from "../documents/ProjectConnection";
import type { Runner } from "../run/Runner";
import type { Selected, Selection } from "../workbench/Selection";

const REPORT_INTERVAL_MS = 50;

interface PresenceState {
  /** In the file that is selected here. */
  cursor: Whereabouts["cursor"];
  wantsControl: boolean;
  /** The id of the person whose file, cursor and step this page shows. */
  followed: string | null;
}

/** What to select so as to see the step that another page shows. */
export function stepOf(
  { run, step, inside = null }: Whereabouts,
  runner: Runner,
): Partial<Selected> {
  if (!run) return {};
  const own = runner.store.getState().run;
  const last = own?.id === run ? own.step : Number.MAX_SAFE_INTEGER;
  return { run, step: Math.min(step ?? last, last), inside };
}

export const isShowing = ({ current }: Selection, wanted: Partial<Selected>) =>
  Object.entries(wanted).every(([part, value]) => shallow(current[part as keyof Selected], value));

/** Tells the others where this page is, and follows one of them on request. */
export class Presence {
  readonly store = createStore<PresenceState>(() => ({
    cursor: null,
    wantsControl: false,
    followed: null,
  }));
  private reported = "";
  private timer?: number;
  private isMoving = false;

  constructor(
    private readonly connection: ProjectConnection,
    private readonly selection: Selection,
    private readonly runner: Runner,
  ) {
    for (const { store } of [this, selection, runner]) store.subscribe(this.reportSoon);
    connection.store.subscribe((now, before) => {
      if (now.link !== before.link) {
        this.reported = "";
        this.reportSoon();
      }
      if (now.peers !== before.peers) this.keepUp();
    });
    runner.store.subscribe(() => this.keepUp());
    selection.store.subscribe(() => {
      if (!this.isMoving && !isShowing(selection, this.followedView())) this.follow(null);
    });
  }

  /** Of a person's pages, the one in which they did something last. */
  pageOf(person: string | null) {
    return this.connection.store.getState().peers.findLast((peer) => peer.person.id === person);
  }

  follow(person: string | null) {
    if (person === this.store.getState().followed) return;
    this.store.setState({ followed: person });
    this.keepUp();
  }

  close() {
    clearTimeout(this.timer);
  }

  private followedView(): Partial<Selected> {
    const at = this.pageOf(this.store.getState().followed)?.at;
    if (!at) return {};
    const file = this.connection.fileWithId(at.file);
    return { ...(file && { file: file.id }), ...stepOf(at, this.runner) };
  }

  private keepUp() {
    const view = this.followedView();
    if (this.isMoving || isShowing(this.selection, view)) return;
    this.isMoving = true;
    this.selection.set(view);
    this.isMoving = false;
  }

  private readonly reportSoon = () => {
    this.timer ??= window.setTimeout(() => this.report(), REPORT_INTERVAL_MS);
  };

  private report() {
    this.timer = undefined;
    const { file, step, inside } = this.selection.current;
    const { cursor, wantsControl } = this.store.getState();
    const { run } = this.runner.store.getState();
    const shown = run && !run.is_private ? run : null;
    const at: Whereabouts = {
      file: this.connection.fileWithId(file)?.id ?? null,
      cursor,
      run: shown?.id ?? null,
      step: shown && step < shown.step ? step : null,
      inside: shown && inside,
      wants_control: wantsControl,
    };
    if (JSON.stringify(at) === this.reported) return;
    this.reported = JSON.stringify(at);
    this.connection.sayWhere(at);
  }
}

/** One page for each person but `me`, in an order that does not change as they move. */
export function othersAmong(peers: Peer[], me: string) {
  const latest = new Map(peers.map((peer) => [peer.person.id, peer]));
  latest.delete(me);
  return [...latest.values()].sort((one, other) => one.person.id.localeCompare(other.person.id));
}
