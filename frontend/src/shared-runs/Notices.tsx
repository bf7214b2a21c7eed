import { ChevronDown, Hand, Users } from "lucide-react";
import { useStore } from "zustand";
import type { SharedRun } from "../api/types";
import { type Command, runCommand, useCommands } from "../commands/registry";
import { namesOf } from "../presence/Avatar";
import { othersAmong } from "../presence/Presence";
import { Button } from "../ui/Button";
import { formatNumber } from "../ui/format";
import { Menu, MenuItem } from "../ui/Menu";
import { Notice } from "../ui/Notice";
import { toastFailure } from "../ui/toast";
import { useConnection, useProject, useWorkbench } from "../workbench/context";
import "./shared-runs.css";

export default function Notices() {
  const { sharedRuns, me } = useWorkbench();
  const { all, joined } = useStore(sharedRuns.store);
  const invitation = all.find(
    ({ id, invited }) => id !== joined?.id && invited.includes(me.person.id),
  );
  return (
    <>
      {invitation && <Invitation shared={invitation} />}
      {joined && <Together shared={joined} />}
    </>
  );
}

function Invitation({ shared }: { shared: SharedRun }) {
  const { sharedRuns, me } = useWorkbench();
  const actions = (
    <>
      <Button small tone="primary" onClick={() => sharedRuns.join(shared)}>
        Join
      </Button>
      <Button small onClick={() => sharedRuns.leave(shared).catch(toastFailure)}>
        Not now
      </Button>
    </>
  );
  return (
    <Notice label="Invitation" tone="accent" icon={Users} actions={actions}>
      {shared.host.id === me.person.id
        ? `You are sharing ${shared.run_name}.`
        : `${shared.host.name} invites you into ${shared.run_name}.`}
    </Notice>
  );
}

function Together({ shared }: { shared: SharedRun }) {
  const { sharedRuns, presence, me } = useWorkbench();
  const { role } = useProject();
  const isInStep = useStore(sharedRuns.store, (state) => state.isInStep);
  const hasAsked = useStore(presence.store, (state) => state.wantsControl);
  const inRun = useConnection(({ peers }) => peers).filter(({ at }) => at.run === shared.run);
  const others = othersAmong(inRun, me.person.id);
  const { hasControl, leader } = sharedRuns;
  const isInCharge = role === "owner" || role === "editor" || shared.host.id === me.person.id;
  const asking = hasControl ? others.find(({ at }) => at.wants_control)?.person : undefined;
  const { name } = shared.controller;

  const command = (title: string, isOffered: boolean, run: () => unknown): Command[] =>
    isOffered ? [{ title, group: "Shared run", run }] : [];
  const handovers = others.flatMap(({ person }) =>
    command(`Give control to ${person.name}`, hasControl, () =>
      sharedRuns.handOver(shared, person.id),
    ).map((each) => ({ ...each, person })),
  );
  const buttons = [
    ...command("Come back", !isInStep, () => sharedRuns.join(shared)),
    ...command(hasAsked ? "Stop asking" : "Ask for control", !hasControl && !!leader, () =>
      presence.store.setState({ wantsControl: !hasAsked }),
    ),
    ...command("Take control", !hasControl && isInCharge, () =>
      sharedRuns.handOver(shared, me.person.id),
    ),
    ...command("Stop sharing", hasControl && isInCharge, () => sharedRuns.stop(shared)),
    ...command("Leave", !(hasControl && isInCharge), () => sharedRuns.leave(shared)),
  ];
  useCommands([...buttons, ...handovers]);

  function situation() {
    if (hasControl && !isInStep) return `The others wait for you in ${shared.run_name}.`;
    if (asking) return `${asking.name} asks for control.`;
    if (hasControl) {
      const names = namesOf(others.map(({ person }) => person));
      if (!names) return "You have control. Nobody else is here yet.";
      return `You have control. ${names} ${others.length > 1 ? "are" : "is"} with you.`;
    }
    if (!leader) return `${name} has control of ${shared.run_name}, but is away from it.`;
    if (isInStep) return `${name} has control. You see the same step.`;
    const { step = null } = leader.at;
    const where = step === null ? "the last step" : `step ${formatNumber(step)}`;
    return `You are looking elsewhere. ${name} is at ${where} of ${shared.run_name}.`;
  }

  const button = (each: Command, isPrimary: boolean) => (
    <Button
      key={each.title}
      small
      tone={isPrimary ? "primary" : undefined}
      onClick={() => runCommand(each)}
    >
      {each.title}
    </Button>
  );
  const answer = handovers.find(({ person }) => person.id === asking?.id);
  const actions = (
    <div className="shared-run-actions">
      {answer && button(answer, true)}
      {handovers.length > 0 && (
        <Menu
          trigger={
            <Button small>
              Hand over <ChevronDown aria-hidden />
            </Button>
          }
        >
          {handovers.map((each) => (
            <MenuItem key={each.person.id} icon={Hand} onSelect={() => runCommand(each)}>
              {each.title}
            </MenuItem>
          ))}
        </Menu>
      )}
      {buttons.map((each, index) => button(each, !isInStep && index === 0))}
    </div>
  );
  return (
    <Notice
      label="Shared run"
      tone={isInStep ? "accent" : "neutral"}
      icon={Users}
      actions={actions}
    >
      {situation()}
    </Notice>
  );
}
