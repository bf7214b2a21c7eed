import type { ReactNode } from "react";
import { UserMenu } from "../accounts/UserMenu";
import { PaletteButton } from "../commands/Commands";
import { ManualButton } from "../manual/ManualButton";
import { Brand } from "../ui/Brand";
import { ThemeMenu } from "./theme";

/** The top bar of the pages outside a project. */
export function PageBar({ crumb, end }: { crumb?: ReactNode; end?: ReactNode }) {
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
