/** An emulated chip with the firmware on it, seen from outside. */
export interface Chip {
  /** Bytes for the link's UART. */
  write(bytes: Uint8Array): void;
  /** What the console offers, by name. */
  readonly commands: Record<string, Command>;
}

export interface Command {
  usage: string;
  /** Takes the numbers after the name, and returns one line. */
  run(...numbers: number[]): string | void;
}

/** Takes bytes from the link's UART. */
export type Output = (bytes: Uint8Array) => void;

/** The words `name=value` on one line. */
export function describe(values: Iterable<[string, string | number]>): string {
  return [...values].map(([name, value]) => `${name}=${value}`).join(' ');
}

export function at<T>(items: readonly T[], index: number, what: string): T {
  const item = items[index];
  if (item === undefined) throw new Error(`there is no ${what} ${index}`);
  return item;
}
