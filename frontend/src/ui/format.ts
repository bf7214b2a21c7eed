export const formatNumber = (value: number) => value.toLocaleString("en");

export function count(amount: number, noun: string) {
  return `${formatNumber(amount)} ${noun}${amount === 1 ? "" : "s"}`;
}

export const onDay = (moment: string) =>
  new Date(moment).toLocaleDateString("en-GB", { dateStyle: "medium" });

export const atTime = (moment: string) =>
  new Date(moment).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

const UNITS = [
  ["year", 365 * 86_400],
  ["month", 30 * 86_400],
  ["day", 86_400],
  ["hour", 3_600],
  ["minute", 60],
] as const;

export function ago(moment: string, now = Date.now()) {
  const seconds = (now - Date.parse(moment)) / 1000;
  const unit = UNITS.find(([, length]) => seconds >= length);
  if (!unit) return "just now";
  const words = new Intl.RelativeTimeFormat("en", { numeric: "auto" });
  return words.format(-Math.floor(seconds / unit[1]), unit[0]);
}
