import type { ReactNode } from "react";
import { useLocation } from "wouter";
import { UserMenu } from "../accounts/UserMenu";
import { PaletteButton } from "../commands/Commands";
import { useCommands } from "../commands/registry";
import { ManualButton } from "../manual/ManualButton";
import { SEARCH_PAGE } from "../registry/api";
import { Brand } from "../ui/Brand";
import { ThemeMenu } from "./theme";

const PLACES = [
  { title: "Go to all projects", href: "/" },
  { title: "Go to all modules", href: SEARCH_PAGE },
];

/** The top bar of the pages outside a project. */
export function PageBar({ crumb, end }: { crumb?: ReactNode; end?: ReactNode }) {
  const [path, navigate] = useLocation();
  useCommands(
    PLACES.map(({ title, href }) => ({
      title,
      group: "Projects",
      disabled: path === href,
      run: () => navigate(href),
    })),
  );
  return (
    <header className="top-bar">
      <div className="top-bar-side">
        <Brand />
        {crumb && <span className="crumb" aria-hidden />}
        {crumb}
      </div>
      <PaletteButton />
      <div className="top-bar-side end">
        <ManualButton />
        <ThemeMenu />
        <UserMenu />
        {end}
      </div>
    </header>
  );
}
