import type { CSSProperties } from "react";
import "./storage.css";

const UNITS = ["B", "kB", "MB", "GB", "TB"];
const NEARLY_FULL = 0.9;

export function formatBytes(bytes: number) {
  const rounded = Number(bytes.toPrecision(3));
  const power = Math.min(Math.floor(Math.log10(Math.max(rounded, 1)) / 3), UNITS.length - 1);
  return `${(rounded / 1000 ** power).toLocaleString("en")}\u00a0${UNITS[power]}`;
}

interface MeterProps {
  label: string;
  value: number;
  most: number;
  /** Being full is bad news. */
  isQuota?: boolean;
}

export function Meter({ label, value, most, isQuota }: MeterProps) {
  const isTight = isQuota && value >= most * NEARLY_FULL;
  const classes = isTight ? "storage-meter tight" : "storage-meter";
  const max = Math.max(most, 1);
  const style = { "--share": `${(100 * value) / max}%` } as CSSProperties;
  return <meter className={classes} style={style} aria-label={label} value={value} max={max} />;
}
