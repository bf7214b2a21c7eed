import { Analyser } from "../analysis/Analyser";
import type { Me } from "../api/types";
import { Breakpoints } from "../debugger/breakpoints/Breakpoints";
import { Debugger } from "../debugger/Debugger";
import { Diagrams } from "../diagrams/Diagrams";
import { ProjectConnection } from "../documents/ProjectConnection";
import { Editors } from "../editor/Editors";
import { Explorer } from "../explorer/Explorer";
import { createLanguageStore } from "../language/state";
import { Presence } from "../presence/Presence";
import { Review } from "../review/Review";
import { Runner } from "../run/Runner";
import { StepLoader } from "../run/StepLoader";
import { Scenarios } from "../scenarios/Scenarios";
import { Seeds } from "../seeds/Seeds";
import { SharedRuns } from "../shared-runs/SharedRuns";
import { goOnInPrivate } from "../sharing/privateRuns";
import { Selection } from "./Selection";

/** All that lives as long as a project is open. Each part has a store that components read. */
export class Workbench {
  readonly selection = new Selection();
  readonly language = createLanguageStore();
  readonly connection: ProjectConnection;
  readonly editors: Editors;
  readonly analyser: Analyser;
  readonly diagrams: Diagrams;
  readonly runner: Runner;
  readonly presence: Presence;
  readonly review: Review;
  readonly sharedRuns: SharedRuns;
  readonly scenarios: Scenarios;
  readonly seeds: Seeds;
  readonly steps: StepLoader;
  readonly explorer: Explorer;
  readonly breakpoints: Breakpoints;
  readonly debug: Debugger;

  constructor(
    readonly projectId: string,
    readonly me: Me,
  ) {
    this.connection = new ProjectConnection(projectId);
    this.editors = new Editors(this.connection, this.selection);
    this.analyser = new Analyser(this.connection, this.selection);
    this.diagrams = new Diagrams(this);
    this.runner = new Runner(this.connection, this.selection);
    this.presence = new Presence(this.connection, this.selection, this.runner);
    this.review = new Review(this.connection, this.selection);
    this.sharedRuns = new SharedRuns(this);
    this.scenarios = new Scenarios(this);
    this.seeds = new Seeds(this);
    this.steps = new StepLoader(this.runner, this.selection);
    this.explorer = new Explorer(this);
    this.breakpoints = new Breakpoints(projectId);
    this.debug = new Debugger(this);
    goOnInPrivate(this);
  }

  close() {
    this.runner.close();
    this.presence.close();
    this.review.close();
    this.sharedRuns.close();
    this.scenarios.stop();
    this.seeds.cancel();
    this.analyser.close();
    this.diagrams.close();
    this.explorer.close();
    this.connection.close();
    this.selection.close();
  }
}
