import { api, call } from "../api/client";
import { Newest } from "../api/newest";
import type { ViewQuery } from "../api/types";
import type { RowWindow } from "../ui/VirtualTable";
import type { Selection } from "../workbench/Selection";
import type { Runner } from "./Runner";

export interface StepWish {
  run: string;
  step: number;
  query: ViewQuery;
}

export function fetchStep({ run, step, query }: StepWish) {
  const params = { path: { run_id: run, step }, query };
  return call(api.GET("/api/v1/runs/{run_id}/steps/{step}", { params }));
}

/** Loads the selected step for all views in one request, so that they always show the same one. */
export class StepLoader {
  readonly view = new Newest(fetchStep);
  query: ViewQuery = {};

  constructor(
    private readonly runner: Runner,
    private readonly selection: Selection,
  ) {
    selection.store.subscribe((now, before) => {
      if (now.run !== before.run) this.view.clear();
      this.load();
    });
    runner.store.subscribe((now, before) => {
      const isBack = now.link === "online" && before.link !== "online";
      if (isBack && this.view.store.getState().error) void this.view.refetch();
      this.load();
    });
  }

  setWindow(list: "locations" | "updates" | "agents", { offset, count }: RowWindow) {
    this.narrow({ [`${list}_offset`]: offset, [`${list}_count`]: count });
  }

  narrow(change: ViewQuery) {
    this.query = { ...this.query, ...change };
    this.load();
  }

  private load() {
    const { run } = this.runner.store.getState();
    if (run?.id !== this.selection.current.run) return;
    const step = Math.min(this.selection.current.step, run.step);
    this.view.want({ run: run.id, step, query: this.query });
  }
}
