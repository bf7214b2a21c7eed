/** The stretch of time that is on the screen. */
export interface View {
  from: number;
  to: number;
}

const NARROWEST_SHARE = 1e-9;

/** Moved, and if need be narrowed, so that it lies within `whole`. */
function within({ from, to }: View, whole: View): View {
  const length = Math.min(to - from, whole.to - whole.from);
  const start = Math.max(whole.from, Math.min(from, whole.to - length));
  return { from: start, to: start + length };
}

/** By a share of its own length. */
export function panned(view: View, share: number, whole: View) {
  const shift = share * (view.to - view.from);
  return within({ from: view.from + shift, to: view.to + shift }, whole);
}

/** The time `around` stays where it is. */
export function zoomed(view: View, factor: number, around: number, whole: View) {
  const scale = Math.max(1 / factor, (whole.to * NARROWEST_SHARE) / (view.to - view.from));
  const moved = (time: number) => around + (time - around) * scale;
  return within({ from: moved(view.from), to: moved(view.to) }, whole);
}

export function showing(view: View, time: number, whole: View) {
  const isShown = view.from <= time && time <= view.to;
  return isShown ? view : panned(view, (time - view.from) / (view.to - view.from) - 0.5, whole);
}

/** Round times, about `count` of them. */
export function roundTimes({ from, to }: View, count: number) {
  const rough = (to - from) / Math.max(count, 1);
  const power = 10 ** Math.floor(Math.log10(rough));
  const stride = power * ([1, 2, 5].find((each) => each * power >= rough) ?? 10);
  const first = Math.ceil(from / stride);
  return Array.from(
    { length: Math.floor(to / stride) - first + 1 },
    (_, i) => (first + i) * stride,
  );
}
