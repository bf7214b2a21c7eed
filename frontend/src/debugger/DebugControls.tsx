import { ArrowDownToDot, Bug, CircleDot, GitCompareArrows, Hand, Link, Rewind } from "lucide-react";
import { memo } from "react";
import { useStore } from "zustand";
import { spellKey } from "../commands/keys";
import { type Command, runCommand, useCommands } from "../commands/registry";
import { ask } from "../ui/ask";
import { IconButton } from "../ui/Button";
import { copyLink } from "../ui/clipboard";
import { Menu, MenuItem } from "../ui/Menu";
import { useRunner, useSelection, useWorkbench } from "../workbench/context";
import { BreakpointDialog, editBreakpoint } from "./breakpoints/BreakpointDialog";
import { newBreakpoint } from "./breakpoints/Breakpoints";
import { hasFailedAttempt } from "./Debugger";
import { EXPORTS, exportRun, openRecords } from "./records";
import { openConsole } from "./watches/ConsolePanel";
import "./debugger.css";
import "./editorMarks.css";

function useDebugCommands() {
  const workbench = useWorkbench();
  const { debug, editors, breakpoints, runner, selection, connection } = workbench;
  const hasRun = useRunner(({ run }) => run !== null);
  const hasFailed = useRunner(({ run }) => hasFailedAttempt(run));
  const goodEnd = useRunner(({ run }) => (run?.ending && !hasFailed ? run.step : Infinity));
  const isOver = useSelection(({ step, inside }) => step >= goodEnd && !inside);
  const isAtStart = useSelection(({ step, inside }) => step === 0 && !inside);
  const isAtRule = useSelection(({ inside }) => inside !== null && inside.event !== null);
  const isManual = useStore(debug.steering.store, (state) => state.isManual);
  const lastStep = () => runner.store.getState().run?.step ?? 0;

  const atCursor = (act: (path: string, line: number) => unknown) => () => {
    const path =
      editors.store.getState().frozen ?? connection.fileWithId(selection.current.file)?.path;
    const state = editors.view?.state;
    return path && state && act(path, state.doc.lineAt(state.selection.main.head).number);
  };
  const askWhy = () =>
    ask({
      title: "Why does a location have its value?",
      description: "This leads to the step and the rule that wrote it, and on to what that read.",
      field: { label: "Location", value: "" },
      confirm: "Ask",
      submit: (name) => debug.causes.why(name, Math.min(selection.current.step, lastStep())),
    });
  const askForLocation = () =>
    ask({
      title: "Edit a value and fork",
      description: "Write it as an update, such as `seat(2) := true`. This run is kept.",
      field: { label: "Update", value: "" },
      confirm: "Fork",
      submit(text) {
        const [, location, value] = /^(.+?):=(.+)$/s.exec(text) ?? [];
        if (!location || !value) throw new Error("Write a location, `:=` and a term.");
        return debug.steering.edit(location.trim(), value.trim());
      },
    });
  const inside = (title: string, key: string, way: "over" | "out" | "back") => ({
    title,
    key,
    disabled: !isAtRule,
    run: () => debug.move(way),
  });
  const ofRun = (title: string, run: () => unknown) => ({ title, disabled: !hasRun, run });

  const commands = {
    into: { title: "Step into", key: "F11", disabled: isOver, run: () => debug.move("into") },
    over: inside("Step over", "F10", "over"),
    out: inside("Step out", "Shift-F11", "out"),
    previous: inside("Previous rule", "Shift-F10", "back"),
    backwards: {
      title: "Run backwards",
      key: "Alt-F5",
      disabled: !hasRun || isAtStart,
      run: () => debug.seeker.runBackwards(),
    },
    toggle: {
      title: "Toggle a breakpoint on this line",
      key: "F9",
      run: atCursor((path, line) => breakpoints.toggleLine(path, line)),
    },
    conditional: {
      title: "Edit the breakpoint on this line…",
      key: "Shift-F9",
      run: atCursor((path, line) =>
        editBreakpoint(breakpoints.at(path, line) ?? newBreakpoint("line", path, line)),
      ),
    },
    add: { title: "Add a breakpoint…", run: () => editBreakpoint(newBreakpoint("change")) },
    clear: { title: "Remove all breakpoints", run: () => breakpoints.replaceAll([]) },
    watch: { title: "Watch a term…", run: () => debug.watches.askForTerm() },
    evaluate: { title: "Evaluate a term", key: "Mod-Shift-y", run: openConsole },
    why: ofRun("Why does a location have its value?…", askWhy),
    whyNot: {
      title: "Why did this line not fire?",
      disabled: !hasRun || isAtStart,
      run: atCursor((path, line) =>
        debug.causes.whyNot(path, line, editors.store.getState().frozen !== null),
      ),
    },
    cause: {
      title: "Find the cause of the failure",
      disabled: !hasFailed,
      run: () => debug.lookInside(lastStep() + 1, null),
    },
    manual: {
      title: isManual ? "Leave manual mode" : "Manual mode",
      run: () => debug.steering.setManual(!isManual),
    },
    edit: ofRun("Edit a value and fork…", askForLocation),
    compare: ofRun("Compare with this step", () => debug.comparer.pinStep()),
    link: ofRun("Copy a link to this step", () => copyLink(selection.link, "this step")),
    frozen: ofRun(
      "Show this file as the run read it",
      atCursor((path) => editors.showFrozen(path)),
    ),
    record: { title: "Open a record file…", run: () => openRecords(workbench) },
  } satisfies Record<string, Omit<Command, "group">>;

  const exports = EXPORTS.map(({ format, label }) =>
    ofRun(`Export this run as ${label}`, () => {
      const { run } = runner.store.getState();
      if (run) exportRun(run, format);
    }),
  );
  useCommands([...Object.values(commands), ...exports].map((c) => ({ ...c, group: "Debug" })));
  return commands;
}

/** The debugger's part of the run bar. It also binds its commands. */
export const DebugControls = memo(() => {
  const commands = useDebugCommands();

  const run = (command: Omit<Command, "group">) => runCommand({ ...command, group: "Debug" });
  const frequent = [
    [commands.backwards, Rewind],
    [commands.into, ArrowDownToDot],
  ] as const;
  const others = [
    [commands.manual, Hand],
    [commands.add, CircleDot],
    [commands.compare, GitCompareArrows],
    [commands.link, Link],
  ] as const;
  return (
    <div className="debug-controls">
      {frequent.map(([command, icon]) => (
        <IconButton
          key={command.title}
          className="wide-only"
          label={command.title}
          title={`${command.title} (${spellKey(command.key)})`}
          icon={icon}
          aria-disabled={command.disabled}
          onClick={() => run(command)}
        />
      ))}
      <Menu trigger={<IconButton label="Debug" icon={Bug} />}>
        {[...frequent, ...others]
          .filter(([command]) => !("disabled" in command && command.disabled))
          .map(([command, icon]) => (
            <MenuItem key={command.title} icon={icon} onSelect={() => run(command)}>
              {command.title}
            </MenuItem>
          ))}
      </Menu>
      <BreakpointDialog />
    </div>
  );
});
