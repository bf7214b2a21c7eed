const COLOURS = ["--accent", "--changed", "--code-keyword", "--code-number"];
const DASHES = { solid: [], dashed: [7, 4], dotted: [2, 3] };

/** Lines differ in their dashes too, so that colour is not the only signal. */
export function lineStyle(index: number) {
  const [border, dash] = Object.entries(DASHES)[index % 3] as [string, number[]];
  return { token: COLOURS[index % COLOURS.length] as string, border, dash };
}
