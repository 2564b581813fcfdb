// Statistics, and the way that figures are written.

export function median(values: number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function figure(value: number, digits = 3): string {
  return value.toLocaleString('en', { maximumSignificantDigits: digits });
}

export const ratio = (value: number) => `${value >= 10 ? figure(value) : value.toFixed(2)}x`;
export const ms = (value: number) => `${figure(value, value < 10 ? 2 : 3)} ms`;

export const tableRow = (cells: string[]) => `| ${cells.join(' | ')} |`;

export function table(header: string[], rows: string[][]): string {
  return [header, header.map(() => '---'), ...rows].map(tableRow).join('\n');
}
