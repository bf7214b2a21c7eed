import { type Command, useCommands } from "../commands/registry";
import { isModel } from "../files/kinds";
import { useMayDrive } from "../sharing/controls";
import { ask } from "../ui/ask";
import { formatNumber } from "../ui/format";
import { useOpenFile, useRunner, useSelection, useWorkbench } from "../workbench/context";
import { askToDeleteRun, askToNameRun } from "./actions";
import { focusPrompt } from "./InputPrompt";
import { isPlaying } from "./Runner";
import { SPEEDS } from "./speed";

function wholeNumber(text: string, most = Number.MAX_SAFE_INTEGER) {
  const digits = text.replaceAll(",", "");
  if (/^\d+$/.test(digits) && Number(digits) <= most) return Number(digits);
  throw new Error(`Give a whole number from 0 to ${formatNumber(most)}.`);
}

/** The run's commands, shared by the palette, the keys and the run bar's buttons. */
export function useRunCommands() {
  const { runner, selection } = useWorkbench();
  const run = useRunner((state) => state.run);
  const mayChange = useMayDrive(run);
  const playing = useRunner(isPlaying);
  const step = useSelection((selected) => selected.step);
  // Inside a step, the keys move from rule to rule instead.
  const isAtRule = useSelection(({ inside }) => inside !== null && inside.event !== null);
  const file = useOpenFile();
  const isAtLast = run !== null && step >= run.step;

  const askForSeed = () =>
    ask({
      title: "Start a run with another seed",
      description: "The same seed makes the same choices. Leave it empty to draw a new one.",
      field: { label: "Seed", value: String(run?.seed ?? ""), optional: true },
      confirm: "Start",
      submit: (text) => void runner.restart(text === "" ? null : wholeNumber(text)),
    });
  const askForStep = () =>
    ask({
      title: "Go to a step",
      description: "Step 0 is the initial state.",
      field: { label: "Step", value: String(step) },
      confirm: "Go",
      submit: (text) => runner.goTo(wholeNumber(text, runner.store.getState().run?.step)),
    });

  const commands = {
    play: { title: "Run", key: "F5", disabled: playing, run: () => runner.play() },
    pause: { title: "Pause", key: "F6", disabled: !playing, run: () => runner.pause() },
    step: {
      title: "Step",
      key: isAtRule ? undefined : "F10",
      disabled: isAtLast && run.ending !== null,
      run: () => (isAtLast && run.question ? focusPrompt() : runner.step()),
    },
    back: {
      title: "Back",
      key: isAtRule ? undefined : "Shift-F10",
      disabled: !run || step === 0,
      run: () => runner.back(),
    },
    restart: { title: "Restart", key: "Mod-Shift-F5", run: () => runner.restart() },
    leave: {
      title: "Stop and leave the run",
      key: "Shift-F5",
      disabled: !run,
      run: () => selection.go({ run: null, step: 0 }),
    },
    start: {
      title: "Start a run of this file",
      key: "Mod-F5",
      disabled: !file || !isModel(file.path),
      run: () => runner.start({ file }),
    },
    seed: { title: "Start a run with another seed…", run: askForSeed },
    goTo: { title: "Go to a step…", disabled: !run, run: askForStep },
    first: { title: "Go to the first step", disabled: !run, run: () => runner.goTo(0) },
    last: { title: "Go to the last step", disabled: !run, run: () => runner.goTo(Infinity) },
    rename: {
      title: "Rename this run…",
      disabled: !mayChange,
      run: () => run && askToNameRun(run),
    },
    remove: {
      title: "Delete this run…",
      disabled: !mayChange,
      run: () => run && askToDeleteRun(run, selection),
    },
  } satisfies Record<string, Omit<Command, "group">>;

  useCommands([
    ...Object.values(commands).map((command) => ({ ...command, group: "Run" })),
    ...SPEEDS.map(({ value, label }) => ({
      title: `Speed: ${label}`,
      group: "Speed",
      run: () => runner.setSpeed(value),
    })),
  ]);
  return commands;
}
