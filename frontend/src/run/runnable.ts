export const isModel = (path: string) => /\.(lip|casm|coreasm|asm|tasm|tla)$/i.test(path);

export const isTimed = (path: string) => /\.tasm$/i.test(path);

const STARTS_AGENTS =
  /^(rule\s+Main\b|Main\s*≡|agent\s+\w)|^\s*(init|main\s+(macro\s+)?rule)\s+\w|--(fair\s+)?algorithm\b|\bMAIN +MACHINE *:/m;

/** Whether the file sets agents going, unlike a module or a library. It need not parse for that. */
export const isRunnable = (path: string, text: string) => isModel(path) && STARTS_AGENTS.test(text);
