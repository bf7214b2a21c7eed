const PALETTE_SIZE = 6;
const BLANK = new Set(["undef", "false", "0"]);

/**
 * Colours for a function's values. Many numbers get shades of one colour. Other values keep the
 * colour that they first got, in `seen`, so that a grid does not flicker from step to step.
 */
export function colouring(values: string[], seen: string[]) {
  const filled = values.filter((value) => !BLANK.has(value));
  const numbers = filled.map(Number);
  if (filled.length > PALETTE_SIZE && numbers.every(Number.isFinite)) {
    const least = Math.min(0, ...numbers);
    const span = Math.max(...numbers) - least;
    return (value: string) => {
      const share = Math.round((100 * (Number(value) - least)) / span);
      return share ? `color-mix(in srgb, var(--cell-0) ${share}%, transparent)` : undefined;
    };
  }
  for (const value of filled) if (!seen.includes(value)) seen.push(value);
  return (value: string) =>
    BLANK.has(value) ? undefined : `var(--cell-${seen.indexOf(value) % PALETTE_SIZE})`;
}

/** One or two letters that tell values apart without colour. */
export function glyph(value: string) {
  if (value === "true") return "●";
  if (value === "false" || value === "undef") return "";
  return [...value.replaceAll('"', "")].slice(0, /^-?\d/.test(value) ? 3 : 2).join("");
}
