import {
  type KeyboardEvent,
  type PointerEvent,
  useEffect,
  useEffectEvent,
  useLayoutEffect,
  useRef,
  useState,
} from "react";
import { onThemeChange } from "../app/theme";
import { formatAmount, type History } from "./History";
import { AXIS_HEIGHT, heightOf, Picture, type Row } from "./Picture";
import { canvasPen, type Palette, paletteOf } from "./pens";
import { panned, type View, zoomed } from "./view";

const KEY_PAN = 0.2;
export const ZOOM_STEP = 2;
const CLICK_SLACK = 4;

interface ChartProps {
  history: History;
  rows: Row[];
  view: View;
  whole: View;
  cursor: number | null;
  onView: (view: View) => void;
  onZoom: (factor: number) => void;
  onPick: (step: number) => void;
}

function useSurface() {
  const host = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  const [palette, setPalette] = useState<Palette | null>(null);
  useEffect(() => {
    const element = host.current as HTMLDivElement;
    const sizes = new ResizeObserver(() => setWidth(element.clientWidth));
    sizes.observe(element);
    const repaint = () => setPalette(paletteOf(element));
    const stopRepainting = onThemeChange(repaint);
    repaint();
    return () => {
      stopRepainting();
      sizes.disconnect();
    };
  }, []);
  return { host, width, palette };
}

export function Chart({ history, rows, view, whole, cursor, onView, onZoom, onPick }: ChartProps) {
  const { host, width, palette } = useSurface();
  const [axis, body] = [useRef<HTMLCanvasElement>(null), useRef<HTMLCanvasElement>(null)];
  const drag = useRef<{ x: number; view: View; hasMoved: boolean } | null>(null);
  const [picture, height] = [new Picture(history, rows, view, width), heightOf(rows)];
  const across = picture.right - picture.left;

  useLayoutEffect(() => {
    if (!palette || !axis.current || !body.current || across <= 0) return;
    picture.drawAxis(canvasPen(axis.current, width, AXIS_HEIGHT, palette), 0, cursor);
    picture.drawRows(canvasPen(body.current, width, height, palette), cursor);
  });

  function pointOf({ clientX, clientY }: { clientX: number; clientY: number }) {
    const { left, top } = (body.current as HTMLCanvasElement).getBoundingClientRect();
    return [clientX - left, clientY - top] as const;
  }

  const onWheel = useEffectEvent((event: WheelEvent) => {
    const { deltaX, deltaY, ctrlKey, metaKey, shiftKey } = event;
    if (ctrlKey || metaKey) {
      const factor = Math.exp(-Math.max(-50, Math.min(50, deltaY)) / 100);
      onView(zoomed(view, factor, picture.timeAt(pointOf(event)[0]), whole));
    } else if (shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) {
      onView(panned(view, (deltaX || deltaY) / across, whole));
    } else return;
    event.preventDefault();
  });
  // React listens to the wheel passively, so that the browser would zoom the whole page as well.
  useEffect(() => {
    const element = host.current;
    const listener = (event: WheelEvent) => onWheel(event);
    element?.addEventListener("wheel", listener, { passive: false });
    return () => element?.removeEventListener("wheel", listener);
  }, [host]);

  function onPointerMove(event: PointerEvent<HTMLCanvasElement>) {
    const start = drag.current;
    if (!start) {
      event.currentTarget.title = picture.at(...pointOf(event)).text ?? "";
      return;
    }
    start.hasMoved ||= Math.abs(event.clientX - start.x) > CLICK_SLACK;
    if (start.hasMoved) onView(panned(start.view, (start.x - event.clientX) / across, whole));
  }

  const pointing = {
    onPointerMove,
    onPointerDown(event: PointerEvent<HTMLCanvasElement>) {
      if (event.button !== 0) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      drag.current = { x: event.clientX, view, hasMoved: false };
    },
    onPointerUp(event: PointerEvent) {
      const [x, y] = pointOf(event);
      const step = y < 0 ? history.stepAt(picture.timeAt(x)) : picture.at(x, y).step;
      if (drag.current?.hasMoved === false && step !== undefined) onPick(step);
    },
    onLostPointerCapture() {
      drag.current = null;
    },
  };

  function onKeyDown(event: KeyboardEvent) {
    const act = {
      ArrowLeft: () => onView(panned(view, -KEY_PAN, whole)),
      ArrowRight: () => onView(panned(view, KEY_PAN, whole)),
      "+": () => onZoom(ZOOM_STEP),
      "=": () => onZoom(ZOOM_STEP),
      "-": () => onZoom(1 / ZOOM_STEP),
      "0": () => onView(whole),
    }[event.key];
    if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act();
  }

  const [from, to] = [view.from, view.to].map((time) => formatAmount(Number(time.toPrecision(6))));
  return (
    <div
      ref={host}
      className="timeline-chart"
      role="application"
      aria-label={`Timeline from ${from} to ${to}`}
      aria-keyshortcuts="ArrowLeft ArrowRight Plus - 0"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it pans and zooms by keyboard
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <canvas ref={axis} className="timeline-axis" style={{ height: AXIS_HEIGHT }} {...pointing} />
      <canvas ref={body} style={{ height }} {...pointing} />
    </div>
  );
}
