export const isModel = (path: string) => /\.(lip|casm|coreasm|asm|tasm|tla)$/i.test(path);

export const isTimed = (path: string) => /\.tasm$/i.test(path);

const STARTS_AGENTS =
  /^[ \t]*(rule +Main\b|Main *≡|(agent|init) +\w|main\s+(macro\s+)?rule|MAIN +MACHINE)|--(fair +)?algorithm\b/m;

/** Whether the file sets agents going, unlike a module or a library. It need not parse for that. */
export const isRunnable = (path: string, text: string) => isModel(path) && STARTS_AGENTS.test(text);
