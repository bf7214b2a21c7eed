// What can be done to each part of a diagram.
import {
  ArrowDown,
  ArrowUp,
  ChevronsDownUp,
  ChevronsUpDown,
  CircleDot,
  CirclePlus,
  CornerUpRight,
  Diamond,
  ListChecks,
  ListPlus,
  type LucideIcon,
  MoveRight,
  Pencil,
  RotateCcw,
  Trash2,
  Workflow,
} from "lucide-react";
import { mayEdit } from "../sharing/roles";
import { ask } from "../ui/ask";
import type { Workbench } from "../workbench/Workbench";
import type { Picture } from "./Diagrams";
import { applyEdit } from "./editing";
import type { DiagramEdit, DiagramNode, Transition } from "./types";

export interface Action {
  title: string;
  icon: LucideIcon;
  /** Its icon says it all. */
  isTerse?: boolean;
  run?: () => unknown;
  options?: { label: string; isCurrent?: boolean; run: () => unknown }[];
}

interface Prompt {
  title: string;
  description: string;
  label: string;
  value?: string;
  optional?: boolean;
}

const GUARD = "A condition, such as `tries < 3`.";

export class Actions {
  private readonly mayEdit: boolean;
  private readonly states: DiagramNode[];

  constructor(
    private readonly workbench: Workbench,
    private readonly picture: Picture,
  ) {
    this.mayEdit = mayEdit(workbench.connection.store.getState().project);
    this.states = picture.diagram.nodes.filter(({ kind }) => kind === "state");
  }

  get canConnect() {
    return this.mayEdit && this.picture.diagram.kind === "control";
  }

  /** Those of the diagram as a whole. */
  general(): Action[] {
    const prompt = {
      title: "Add a state",
      description: "It is added to the text, with nothing to do yet.",
      label: "Name",
    };
    const run = () => this.prompt(prompt, (name) => ({ type: "add-state", name }));
    return this.canConnect ? [{ title: "Add a state", icon: CirclePlus, run }] : [];
  }

  /** The first is what a double click does. */
  of(id: string): Action[] {
    const { nodes, transitions = [] } = this.picture.diagram;
    const node = nodes.find((each) => each.id === id);
    if (node) {
      const edits = this.mayEdit ? this.ofNode(node) : [];
      const groups = node.kind === "guard" ? [edits, this.folds(node)] : [this.folds(node), edits];
      return [...groups.flat(), ...this.breakpoint(node)];
    }
    const transition = transitions.findLast(({ edges }) => edges.at(-1) === id);
    return transition && this.mayEdit && !transition.stays ? this.ofTransition(transition) : [];
  }

  readonly connect = (source: string, target: string) => {
    const name = (id: string) => this.states.find((state) => state.id === id)?.label;
    const description = `From \`${name(source)}\` to \`${name(target)}\`. Its guard is a condition, such as \`tries < 3\`.`;
    const prompt = { title: "Add a transition", description, label: "Guard", optional: true };
    this.prompt(prompt, (guard) => ({ type: "add-transition", source, target, guard }));
  };

  private apply(edit: DiagramEdit) {
    return applyEdit(this.workbench, this.picture, edit);
  }

  private prompt(
    { title, description, label, value = "", optional }: Prompt,
    edit: (text: string) => DiagramEdit,
  ) {
    const confirm = title.startsWith("Add") ? "Add" : "Change";
    const submit = (text: string) => (value && text === value ? undefined : this.apply(edit(text)));
    ask({ title, description, field: { label, value, optional }, confirm, submit });
  }

  private asking(icon: LucideIcon, prompt: Prompt, edit: (text: string) => DiagramEdit): Action {
    return { title: prompt.title, icon, run: () => this.prompt(prompt, edit) };
  }

  private guard(of: string, value: string) {
    const prompt = {
      title: value ? "Edit the guard" : "Add a guard",
      description: GUARD,
      label: "Guard",
      value,
    };
    return this.asking(Diamond, prompt, (guard) => ({ type: "set-guard", of, guard }));
  }

  private ofNode(node: DiagramNode): Action[] {
    const { id, kind, label } = node;
    if (kind === "guard") return [this.guard(id, node.guard ?? label)];
    if (kind === "state") {
      const prompt = {
        title: "Rename",
        description: "The state gets this name throughout the model.",
        label: "Name",
        value: label,
      };
      const options = this.states.map((target) => ({
        label: target.label,
        run: () => this.connect(id, target.id),
      }));
      return [
        this.asking(Pencil, prompt, (name) => ({ type: "rename-state", state: id, name })),
        { title: "Transition to", icon: MoveRight, options },
      ];
    }
    if (kind === "instance") {
      const prompt = {
        title: "Add an entry",
        description: "Such as `put(item) into ok`.",
        label: "Entry",
      };
      return [this.asking(ListPlus, prompt, (entry) => ({ type: "add-entry", module: id, entry }))];
    }
    return [...this.ofBlock(node), ...this.ofMember(node)];
  }

  private ofTransition({ id: transition, target: old, guard, guards }: Transition): Action[] {
    const options = this.states.map(({ id: target, label }) => ({
      label,
      isCurrent: target === old,
      run: () => this.apply({ type: "redirect-transition", transition, target }),
    }));
    return [
      this.guard(transition, guard ?? guards.at(-1) ?? ""),
      { title: "Redirect to", icon: CornerUpRight, options },
      {
        title: "Delete",
        icon: Trash2,
        run: () => this.apply({ type: "delete-transition", transition }),
      },
    ];
  }

  private newMember(title: string, block: string, after: number) {
    const prompt = { title, description: "A rule, such as `count := count + 1`.", label: "Rule" };
    return this.asking(ListPlus, prompt, (rule) => ({ type: "add-member", block, after, rule }));
  }

  private memberCount(block: string) {
    return this.picture.diagram.nodes.filter(({ parent, member }) => parent === block && member)
      .length;
  }

  private ofBlock({ id: block, clauses }: DiagramNode): Action[] {
    if (!clauses) return [];
    const choices = (clause: "strategy" | "selection", words: string[]) =>
      words.map((text) => ({
        label: text,
        isCurrent: text === clauses[clause],
        run: () =>
          text === clauses[clause] || this.apply({ type: "set-clause", block, clause, text }),
      }));
    const typed = (
      icon: LucideIcon,
      title: string,
      clause: "condition" | "reset",
      description: string,
    ) =>
      this.asking(
        icon,
        { title, description, label: title, value: clauses[clause], optional: true },
        (text) => ({ type: "set-clause", block, clause, text }),
      );
    return [
      typed(
        Diamond,
        "Condition",
        "condition",
        "Such as `if ready`, `until done` or `3 times`. With none, the block always runs.",
      ),
      { title: "Strategy", icon: Workflow, options: choices("strategy", clauses.strategies) },
      { title: "Selection", icon: ListChecks, options: choices("selection", clauses.selections) },
      typed(
        RotateCcw,
        "Reset",
        "reset",
        "The condition on which the block starts afresh, such as `true`.",
      ),
      { ...this.newMember("Add a member", block, this.memberCount(block)), isTerse: true },
    ];
  }

  private ofMember({ parent: block, member, clauses }: DiagramNode): Action[] {
    if (!block || !member) return [];
    const move = (title: string, icon: LucideIcon, to: number): Action[] =>
      to < 1 || to > this.memberCount(block)
        ? []
        : [
            {
              title,
              icon,
              isTerse: true,
              run: () => this.apply({ type: "move-member", block, member, to }),
            },
          ];
    return [
      ...(clauses ? [] : [this.newMember("Add below", block, member)]),
      ...move("Move up", ArrowUp, member - 1),
      ...move("Move down", ArrowDown, member + 1),
      {
        title: "Remove",
        icon: Trash2,
        isTerse: true,
        run: () => this.apply({ type: "remove-member", block, member }),
      },
    ];
  }

  private folds({ folds = [] }: DiagramNode): Action[] {
    return folds.map(({ rule, is_folded }) => ({
      title: `${is_folded ? "Unfold" : "Fold"} ${rule}`,
      icon: is_folded ? ChevronsUpDown : ChevronsDownUp,
      run: () => this.workbench.diagrams.fold(rule, !is_folded),
    }));
  }

  private breakpoint({ stop }: DiagramNode): Action[] {
    if (!stop) return [];
    const { breakpoints } = this.workbench;
    const title = breakpoints.at(stop.file, stop.line)
      ? "Remove the breakpoint"
      : "Set a breakpoint";
    return [
      {
        title,
        icon: CircleDot,
        isTerse: true,
        run: () => breakpoints.toggleLine(stop.file, stop.line),
      },
    ];
  }
}
