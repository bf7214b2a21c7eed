// The picture is drawn with one of these: on the screen, or into a file.

const COLOURS = [
  ...["--surface", "--surface-sunken", "--line", "--line-strong", "--text", "--text-muted"],
  ...["--accent", "--accent-line", "--danger"],
  ...["--cell-0", "--cell-1", "--cell-2", "--cell-3", "--cell-4", "--cell-5"],
];

const FONT_SIZE = 11;
const LETTER_WIDTH = 6.1;

/** Colours are the names of design tokens. A text's `y` is its middle. */
export interface Pen {
  box(x: number, y: number, width: number, height: number, colour: string): void;
  text(text: string, x: number, y: number, colour: string): void;
}

export type Palette = Record<string, string>;

export function paletteOf(host: HTMLElement, scheme = ""): Palette {
  const probe = host.appendChild(document.createElement("span"));
  probe.style.colorScheme = scheme;
  const colours = COLOURS.map((token) => {
    probe.style.color = `var(${token})`;
    return [token, getComputedStyle(probe).color];
  });
  probe.remove();
  return Object.fromEntries(colours);
}

/** As much of the text as fits, or nothing. Measuring each label would make panning slow. */
export function fitted(text: string, width: number) {
  const letters = Math.floor(width / LETTER_WIDTH);
  if (text.length <= letters) return text;
  return letters < 4 ? "" : `${text.slice(0, letters - 1).trimEnd()}…`;
}

/** Boxes that continue one another are drawn as one: a dense lane has one in every pixel. */
export function joining(pen: Pen) {
  let held: Parameters<Pen["box"]> | null = null;
  const lift = () => {
    if (held) pen.box(...held);
    held = null;
  };
  const joined: Pen = {
    box(x, y, width, height, colour) {
      if (
        held &&
        held[0] + held[2] === x &&
        held[1] === y &&
        held[3] === height &&
        held[4] === colour
      ) {
        held[2] += width;
        return;
      }
      lift();
      held = [x, y, width, height, colour];
    },
    text(...parts) {
      lift();
      pen.text(...parts);
    },
  };
  return { pen: joined, lift };
}

export function canvasPen(
  canvas: HTMLCanvasElement,
  width: number,
  height: number,
  palette: Palette,
): Pen {
  const ratio = devicePixelRatio;
  const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
  }
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.font = `${FONT_SIZE}px ${getComputedStyle(canvas).fontFamily}`;
  context.textBaseline = "middle";
  let current = "";
  const dip = (colour: string) => {
    if (colour !== current) context.fillStyle = palette[colour] ?? "";
    current = colour;
  };
  return {
    box(x, y, w, h, colour) {
      dip(colour);
      context.fillRect(x, y, w, h);
    },
    text(text, x, y, colour) {
      dip(colour);
      context.fillText(text, x, y);
    },
  };
}

const escaped = (text: string) =>
  text
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ")
    .replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

export function svgPen(palette: Palette) {
  const parts: string[] = [];
  const pen: Pen = {
    box(x, y, width, height, colour) {
      const sides = `x="${x}" y="${y}" width="${width}" height="${height}"`;
      parts.push(`<rect ${sides} fill="${palette[colour]}"/>`);
    },
    text(text, x, y, colour) {
      const place = `x="${x}" y="${y + FONT_SIZE * 0.35}"`;
      parts.push(`<text ${place} fill="${palette[colour]}">${escaped(text)}</text>`);
    },
  };
  const finish = (title: string, width: number, height: number) =>
    [
      `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}"` +
        ` font-family="Inter, Helvetica, Arial, sans-serif" font-size="${FONT_SIZE}">`,
      `<title>${escaped(title)}</title>`,
      ...parts,
      "</svg>\n",
    ].join("\n");
  return { pen, finish };
}
