// What a section is given, and what it adds its findings to.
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
}

export type Section = (settings: Settings, report: Report) => Promise<void> | void;

export const SUMMARY_HEADER = ['measure', 'result', 'target', 'met'];

export function summaryRow({ measure, result, wanted, isMet }: Target): string[] {
  return [measure, result, wanted, isMet === undefined ? '' : isMet ? 'yes' : '**no**'];
}
