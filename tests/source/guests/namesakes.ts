// Variables that share a name, and objects. A comment "@name" marks a line that the tests refer to.

import { tally } from "./tally";

@external("env", "print_int")
declare function print(value: i32): void;

let count: i32 = 100;

export function main(): void {
  const label = "four à " + "🔥".repeat(1);
  const list = [4, 5, 6];
  for (let i = 0; i < 1; i++) {
    const level = i + 7;
    print(level + count++);
  }
  for (let i = 0; i < 1; i++) {
    const level = i + 8;
    print(level);
    tally(); // @after_last_use
  }
  const size = label.length + list.length;
  for (let size = 0; size < 2; size++) print(size);
  print(0); // @after_loop
  print(size);
}
