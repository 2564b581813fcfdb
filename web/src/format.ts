import type { IoEvent, NodeName } from './protocol';

const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 1 });

export const grouped = (count: number) => count.toLocaleString('en');
export const short = (count: number) => (count < 10_000 ? grouped(count) : compact.format(count));
export const counted = (count: number, one: string, many = `${one}s`) =>
  `${grouped(count)} ${count === 1 ? one : many}`;

export const sentence = (text: string) =>
  /^[a-z]+[ :]/.test(text) ? text.charAt(0).toUpperCase() + text.slice(1) : text;
export const baseName = (path: string) => path.slice(path.lastIndexOf('/') + 1);
export const stem = (path: string) => baseName(path).replace(/\.[^.]*$/, '');
export const depthOf = (node: NodeName) => Number(node.split(':')[1]);
export const describeEvent = ({ call, value }: IoEvent) =>
  value === undefined ? call : `${call} = ${value}`;

export const clamp = (value: number, low: number, high: number) =>
  Math.max(low, Math.min(high, value));
export const classes = (...names: (string | false | undefined)[]) =>
  names.filter(Boolean).join(' ');
