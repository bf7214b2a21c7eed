export const isModel = (path: string) => /\.(lip|casm|coreasm|asm|tasm|tla)$/i.test(path);

export const isTimed = (path: string) => /\.tasm$/i.test(path);
export const isPlusCal = (path: string) => /\.tla$/i.test(path);
export const isConfig = (path: string) => /\.cfg$/i.test(path);
export const isScenario = (path: string) => /\.avalla$/i.test(path);

/** Whether the language service knows it. */
export const isSource = (path: string) => isModel(path) || isConfig(path) || isScenario(path);

const STARTS_AGENTS =
  /^[ \t]*(rule +Main\b|Main *≡|(agent|init) +\w|main\s+(macro\s+)?rule|MAIN +MACHINE)|--(fair +)?algorithm\b/m;

/** Whether the file sets agents going, unlike a module or a library. It need not parse for that. */
export const isRunnable = (path: string, text: string) => isModel(path) && STARTS_AGENTS.test(text);
