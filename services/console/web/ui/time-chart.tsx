import { type ReactNode, useEffect, useRef } from "react";
import UPlot from "uplot";
import { useStore } from "../api/store.ts";
import { theme } from "../shell/theme-button.tsx";

interface TimeChartProps {
  /** Seconds since 1970. */
  times: readonly number[];
  /** By name. Null is a gap. */
  series: Readonly<Record<string, readonly (number | null)[]>>;
  /** It must be the same function at each render. */
  format(value: number): string;
  /** The least time that the axis shows. */
  secondsMin?: number;
}

const HEIGHT = 190;

export function TimeChart({ times, series, format, secondsMin = 60 }: TimeChartProps): ReactNode {
  const holder = useRef<HTMLDivElement>(null);
  const plot = useRef<UPlot>(undefined);
  const names = JSON.stringify(Object.keys(series));
  const shownTheme = useStore(theme);

  // A canvas takes no colours from a style sheet, so it is made anew for each theme.
  useEffect(() => {
    const element = holder.current;
    if (!element || !shownTheme) return;
    const colour = (name: string): string => getComputedStyle(element).getPropertyValue(`--${name}`);
    const axis = {
      stroke: colour("muted"),
      font: "11px system-ui",
      ticks: { show: false },
      grid: { stroke: colour("line"), width: 1 },
    };
    const clock = (seconds: number): string => new Date(seconds * 1000).toLocaleString("sv-SE");
    const made = new UPlot(
      {
        width: element.clientWidth,
        height: HEIGHT,
        cursor: { y: false, drag: { x: false } },
        scales: {
          x: { range: (_, min, max) => [Math.min(min, max - secondsMin), max] },
          y: { range: (_, __, max) => [0, (max || 1) * 1.15] },
        },
        axes: [
          {
            ...axis,
            size: 26,
            space: 90,
            grid: { show: false },
            values: (_, ticks, __, ___, step) =>
              ticks.map((tick) =>
                clock(tick).slice(...(step < 60 ? [11] : step < 3600 ? [11, 16] : [5, 16])),
              ),
          },
          { ...axis, size: 62, values: (_, ticks) => ticks.map(format) },
        ],
        series: [
          { label: "Time", value: (_, seconds) => (seconds ? clock(seconds).slice(11) : "now") },
          ...(JSON.parse(names) as string[]).map(
            (label, place): UPlot.Series => ({
              label,
              stroke: colour(`series-${(place % 6) + 1}`),
              width: 1.5,
              points: { size: 4, fill: colour(`series-${(place % 6) + 1}`) },
              value: (self, value, index, at) => {
                const shown = at === null ? self.data[index]?.at(-1) : value;
                return typeof shown === "number" ? format(shown) : "–";
              },
            }),
          ),
        ],
      },
      undefined,
      element,
    );
    const resizing = new ResizeObserver(() =>
      requestAnimationFrame(() => made.setSize({ width: element.clientWidth, height: HEIGHT })),
    );
    resizing.observe(element);
    plot.current = made;
    return () => {
      resizing.disconnect();
      made.destroy();
    };
  }, [names, shownTheme, format, secondsMin]);

  useEffect(() => plot.current?.setData([times, ...Object.values(series)] as UPlot.AlignedData));

  return <div className="chart" ref={holder} />;
}
