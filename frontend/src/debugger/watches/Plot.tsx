import { useEffect, useEffectEvent, useRef } from "react";
import uPlot from "uplot";
import { onThemeChange } from "../../app/theme";
import { formatNumber } from "../../ui/format";
import type { SeriesRow } from "../inquiries";
import { lineStyle } from "./lineStyles";
import "uplot/dist/uPlot.min.css";

const WHOLE_STEPS = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((n) => [1, 2, 5].map((m) => m * 10 ** n));
const SHORTEST_DRAG = 6;
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });

interface PlotProps {
  label: string;
  rows: SeriesRow[];
  step: number;
  onPick: (step: number) => void;
  onZoom: (range: [number, number]) => void;
}

/** A canvas knows neither variables nor `light-dark()`, so an element resolves them. */
function colourOf(host: HTMLElement, token: string) {
  host.style.color = `var(${token})`;
  return getComputedStyle(host).color;
}

export default function Plot({ label, rows, step, onPick, onZoom }: PlotProps) {
  const host = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(null);
  const lines = rows[0]?.values.length ?? 0;

  const markStep = useEffectEvent(({ ctx, bbox, valToPos }: uPlot) => {
    const x = valToPos(step, "x", true);
    if (x < bbox.left - 1 || x > bbox.left + bbox.width + 1 || !host.current) return;
    ctx.fillStyle = colourOf(host.current, "--text-muted");
    ctx.fillRect(x - devicePixelRatio / 2, bbox.top, devicePixelRatio, bbox.height);
  });
  const release = useEffectEvent((chart: uPlot, x: number) => {
    const stepAt = (left: number) => Math.max(0, Math.round(chart.posToVal(left, "x")));
    const { left, width } = chart.select;
    const [from, to] = [stepAt(left), Math.min(stepAt(left + width), rows.at(-1)?.step ?? 0)];
    if (width >= SHORTEST_DRAG && from < to) onZoom([from, to]);
    else onPick(stepAt(x));
    chart.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  });

  useEffect(() => {
    const element = host.current as HTMLDivElement;
    const paint = (token: string) => () => colourOf(element, token);
    const axis = {
      font: `11px ${getComputedStyle(element).fontFamily}`,
      stroke: paint("--text-muted"),
      grid: { stroke: paint("--line"), width: 1 },
      ticks: { show: false },
    };
    const series = Array.from({ length: lines }, (_, index) => ({
      stroke: paint(lineStyle(index).token),
      dash: lineStyle(index).dash,
      width: 1.5,
      paths: uPlot.paths.stepped?.({ align: 1 }),
      points: { show: false },
    }));
    const options: uPlot.Options = {
      width: element.clientWidth,
      height: element.clientHeight,
      padding: [6, 24, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { setScale: false, click: () => {} } },
      scales: { x: { time: false, range: (_, min, max) => [min, Math.max(max, min + 1)] } },
      axes: [
        {
          ...axis,
          size: 24,
          space: 80,
          incrs: WHOLE_STEPS,
          values: (_, all) => all.map(formatNumber),
        },
        { ...axis, size: 56, space: 22, values: (_, all) => all.map((n) => compact.format(n)) },
      ],
      series: [{}, ...series],
      hooks: { draw: [(chart) => markStep(chart)] },
    };
    const chart = new uPlot(options, [[], ...series.map(() => [])], element);
    chart.over.addEventListener("click", ({ offsetX }) => release(chart, offsetX));
    plot.current = chart;

    const sizes = new ResizeObserver(() =>
      chart.setSize({ width: element.clientWidth, height: element.clientHeight }),
    );
    sizes.observe(element);
    const repaint = () => chart.redraw(false);
    const stopRepainting = onThemeChange(repaint);
    return () => {
      stopRepainting();
      sizes.disconnect();
      chart.destroy();
    };
  }, [lines]);

  useEffect(() => {
    const columns = Array.from({ length: lines }, (_, column) =>
      rows.map(({ values }) => values[column]?.number ?? null),
    );
    plot.current?.setData([rows.map((row) => row.step), ...columns]);
  }, [rows, lines]);

  // biome-ignore lint/correctness/useExhaustiveDependencies: the drawing reads the step
  useEffect(() => plot.current?.redraw(false), [step]);

  return <div ref={host} className="plot" role="img" aria-label={label} />;
}
