import { createStore, type StoreApi } from "zustand";
import { persist } from "zustand/middleware";
import { ask } from "../../ui/ask";
import { showPanel } from "../../workbench/layout";

/** The panels in which a watch can be followed over the steps. */
export type Chart = "Table" | "Plot";

export interface Watch {
  term: string;
  charts: Chart[];
}

const MOST_WATCHES = 100;

/** The terms that a person watches in one project. This browser remembers them. */
export class Watches {
  readonly store: StoreApi<{ all: Watch[] }>;

  constructor(projectId: string) {
    this.store = createStore(
      persist<{ all: Watch[] }>(() => ({ all: [] }), {
        name: `lipari.watches.${projectId}`,
        version: 1,
      }),
    );
  }

  /** Adds the term, or puts it in the place of the `old` one. */
  put(term: string, old = term) {
    const { all } = this.store.getState();
    if (all.some((each) => each.term === term)) return;
    if (old !== term) return this.change(old, (watch) => ({ ...watch, term }));
    if (all.length === MOST_WATCHES) throw new Error(`There can be ${MOST_WATCHES} watches.`);
    this.store.setState({ all: [...all, { term, charts: [] }] });
  }

  remove(term: string) {
    this.store.setState(({ all }) => ({ all: all.filter((each) => each.term !== term) }));
  }

  setChart(term: string, chart: Chart, isShown: boolean) {
    this.put(term);
    this.change(term, ({ charts }) => ({
      term,
      charts: [...charts.filter((each) => each !== chart), ...(isShown ? [chart] : [])],
    }));
    if (isShown) showPanel(chart, "dock");
  }

  closeChart(chart: Chart) {
    for (const { term } of this.store.getState().all) this.setChart(term, chart, false);
  }

  askForTerm(old?: string) {
    ask({
      title: old ? "Edit the watch" : "Watch a term",
      description: "Its value at the selected step is shown above the state.",
      field: { label: "Term", value: old ?? "" },
      confirm: "Watch",
      submit: (term) => this.put(term, old),
    });
  }

  private change(term: string, change: (watch: Watch) => Watch) {
    this.store.setState(({ all }) => ({ all: all.map((w) => (w.term === term ? change(w) : w)) }));
  }
}
