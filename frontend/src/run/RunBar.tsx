import {
  ChevronDown,
  Dices,
  Gauge,
  Pause,
  Play,
  RotateCcw,
  StepBack,
  StepForward,
} from "lucide-react";
import { Slider } from "radix-ui";
import { spellKey } from "../commands/keys";
import type { Command } from "../commands/registry";
import { DebugControls } from "../debugger/DebugControls";
import { LoopMark } from "../explorer/Loop";
import { CommentedSteps, CommentOnStep } from "../review/controls";
import { InviteToRun } from "../shared-runs/controls";
import { Button } from "../ui/Button";
import { formatNumber } from "../ui/format";
import { Menu, MenuChoice } from "../ui/Menu";
import { toastFailure } from "../ui/toast";
import { useRunner, useSelection, useWorkbench } from "../workbench/context";
import { SPEEDS, useSpeed } from "./speed";
import { useRunCommands } from "./useRunCommands";
import "./run-bar.css";
import "./run.css";

// A disabled button would lose the focus, so these are only marked as disabled.
const asButton = ({ title, key, disabled, run }: Omit<Command, "group">) => ({
  children: title,
  title: key && `${title} (${spellKey(key)})`,
  "aria-disabled": disabled,
  onClick: () => disabled || Promise.resolve(run()).catch(toastFailure),
});

export function RunBar() {
  const { runner } = useWorkbench();
  const commands = useRunCommands();
  const run = useRunner((state) => state.run);
  const last = run?.step ?? 0;
  const step = Math.min(
    useSelection((selected) => selected.step),
    last,
  );
  const { speed } = useSpeed();
  const playing = commands.play.disabled;
  const position = `Step ${formatNumber(step)} of ${formatNumber(last)}`;

  return (
    <section className="run-bar" aria-label="Run bar">
      <div className="run-buttons">
        <Button icon={RotateCcw} {...asButton(commands.restart)} />
        <Button icon={StepBack} {...asButton(commands.back)} />
        <Button icon={StepForward} {...asButton(commands.step)} />
        <Button
          tone="primary"
          className="play"
          icon={playing ? Pause : Play}
          {...asButton(playing ? commands.pause : commands.play)}
        />
        <DebugControls />
      </div>
      <div className="run-position">
        <Slider.Root
          className="slider"
          max={Math.max(1, last)}
          value={[step]}
          disabled={last === 0}
          onValueChange={([value = 0]) => runner.goTo(value < last ? value : Infinity)}
        >
          <Slider.Track className="slider-track">
            <Slider.Range className="slider-range" />
            <LoopMark last={last} />
            {last > 0 && run?.ending?.failed && <span className="slider-failure" />}
            <CommentedSteps last={last} />
          </Slider.Track>
          <Slider.Thumb className="slider-thumb" aria-label="Steps" aria-valuetext={position} />
        </Slider.Root>
        <span
          className="step-count"
          role="status"
          aria-label="Position"
          aria-live={playing ? "off" : "polite"}
        >
          {run ? (
            <>
              <strong>Step {formatNumber(step)}</strong> of {formatNumber(last)}
            </>
          ) : (
            "No run yet"
          )}
        </span>
      </div>
      <div className="run-settings">
        <CommentOnStep />
        <InviteToRun />
        <Button icon={Dices} title={commands.seed.title} onClick={commands.seed.run}>
          <span>Seed {run?.seed}</span>
        </Button>
        <Menu
          trigger={
            <Button icon={Gauge}>
              <span className="visually-hidden">Speed: </span>
              <span>{SPEEDS.find(({ value }) => value === speed)?.label}</span>
              <ChevronDown className="wide-only" aria-hidden />
            </Button>
          }
        >
          <MenuChoice options={SPEEDS} value={speed} onChange={(to) => runner.setSpeed(to)} />
        </Menu>
      </div>
    </section>
  );
}
