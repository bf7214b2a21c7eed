import { Contrast } from "lucide-react";
import { create } from "zustand";
import { persist } from "zustand/middleware";
import { IconButton } from "../ui/Button";
import { Menu, MenuChoice } from "../ui/Menu";

export const THEMES = [
  { value: "system", label: "Match the system" },
  { value: "light", label: "Light" },
  { value: "dark", label: "Dark" },
] as const;

type Theme = (typeof THEMES)[number]["value"];

const useTheme = create(
  persist<{ theme: Theme }>(() => ({ theme: "system" }), { name: "lipari.theme" }),
);

export const setTheme = (theme: Theme) => useTheme.setState({ theme });

export function followTheme() {
  const apply = () => {
    document.documentElement.dataset.theme = useTheme.getState().theme;
  };
  apply();
  useTheme.subscribe(apply);
}

/** For a canvas, which has to be painted again. Gives the function that ends it. */
export function onThemeChange(repaint: () => void) {
  const system = matchMedia("(prefers-color-scheme: dark)");
  system.addEventListener("change", repaint);
  const unsubscribe = useTheme.subscribe(repaint);
  return () => {
    system.removeEventListener("change", repaint);
    unsubscribe();
  };
}

export function ThemeMenu() {
  const { theme } = useTheme();
  return (
    <Menu trigger={<IconButton label="Theme" icon={Contrast} />}>
      <MenuChoice options={THEMES} value={theme} onChange={setTheme} />
    </Menu>
  );
}
