// AssemblyScript. A comment "@name" marks a line that the tests refer to.

@external("env", "print_int")
declare function print(value: i32): void;

enum Mode {
  Light,
  Colour,
}
enum Colour {
  Red,
  Blue = 7,
}

let total: i32 = 0;
let ratio: f64 = 0.25;

class Counter {
  count: i32 = 0;

  bump(amount: i32): void {
    this.count += amount; // @bump
  }
}

function factorial(n: i32): i32 {
  if (n <= 1) return 1; // @base
  const rest = factorial(n - 1); // @recurse
  print(rest); // @print_rest
  return n * rest; // @multiply
}

function twice(x: i32): i32 {
  return 2 * x; // @twice
}

export function main(): i32 {
  const list = new Array<i32>(); // @first
  list.push(5); // @push
  const product = factorial(list[0] - 1); // @factorial
  for (let i = 0; i < 3; i++) total += i + 1; // @one_line_loop
  for (let i = 10; i < 12; i++) {
    print(i); // @second_loop
  }
  const counter = new Counter(); // @new
  counter.bump(product); // @method
  const operation: (x: i32) => i32 = twice;
  const result = operation(counter.count); // @indirect
  ratio *= 2; // @ratio
  list.forEach((each: i32) => {
    print(each);
  });
  return result + total + Mode.Colour + Colour.Blue; // @return
}
