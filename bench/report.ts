// What a section is given, and what it adds its findings to.
import { table } from './figures.js';
import type { Plot } from './plot.js';

export interface Settings {
  /** A tenth of the sizes, and fewer runs. */
  quick: boolean;
  /** Paths of other engines. */
  peers: string[];
}

export interface Target {
  /** Names the row in the summary, so it is the same in every run. */
  measure: string;
  result: string;
  wanted: string;
  /** Left out when there was nothing to measure against. */
  isMet?: boolean;
}

export class Report {
  readonly targets: Target[] = [];
  readonly tables = new Map<string, string>();
  readonly plots = new Map<string, Plot>();

  /** Shows it at once, since a section can take minutes. */
  addTable(name: string, header: string[], rows: string[][]) {
    const text = table(header, rows);
    this.tables.set(name, text);
    console.log(`${text}\n`);
  }
}

export type Section = (settings: Settings, report: Report) => Promise<void> | void;

export const SUMMARY_HEADER = ['measure', 'result', 'target', 'met'];

export function summaryRow({ measure, result, wanted, isMet }: Target): string[] {
  return [measure, result, wanted, isMet === undefined ? '' : isMet ? 'yes' : '**no**'];
}
