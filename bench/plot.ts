import { execFileSync } from 'node:child_process';

const COLOURS = ['#2563eb', '#d97706', '#6b7280', '#059669'];

export interface Plot {
  xLabel: string;
  yLabel: string;
  /** Names for x make bars, and numbers make lines. */
  series: { title: string; points: [x: number | string, y: number][] }[];
  logarithmic?: boolean;
}

/** An SVG, drawn by gnuplot. */
export function drawPlot({ xLabel, yLabel, series, logarithmic }: Plot): string {
  const first = series[0]?.points ?? [];
  const hasBars = typeof first[0]?.[0] === 'string';
  const style = hasBars ? '2:xtic(1) with histograms' : '1:2 with linespoints pt 7 ps 0.5 lw 2';
  const curves = series.map(
    ({ title }, index) =>
      `"-" using ${style} lc "${COLOURS[index % COLOURS.length]}" title "${title}"`,
  );
  const script = [
    'set terminal svg size 760,360 font "sans-serif,13" noenhanced background "white"',
    'set border 3 lc "#6b7280"; set tics nomirror tc "black"; set grid ytics lc "#9ca3af"',
    'set key above left Left reverse; set style fill solid noborder; set style histogram gap 1',
    `set xlabel "${xLabel}"; set ylabel "${yLabel}"`,
    logarithmic ? 'set logscale y' : 'set yrange [0:*]; set offsets 0, 0, graph 0.1, 0',
    hasBars ? `set xrange [-0.6:${first.length - 0.4}]; set xtics scale 0 font ",11"` : '',
    `plot ${curves.join(', ')}`,
    ...series.flatMap(({ points }) => [
      ...points.map((point) => point.map((value) => JSON.stringify(value)).join(' ')),
      'e',
    ]),
  ];
  return execFileSync('gnuplot', { input: script.join('\n') + '\n', encoding: 'utf8' });
}
