let count: i32 = 0;

export function tally(): void {
  count++;
}
