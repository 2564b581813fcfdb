// Rust with its standard library. A comment "@name" marks a line that the tests refer to.

#[allow(dead_code)]
#[derive(Debug)]
enum Command {
    Stop,
    Turn(i32),
    Move { x: i16, y: i16 },
}

#[allow(dead_code)]
#[derive(Clone, Copy, Debug)]
enum Colour {
    Red,
    Green,
}

struct Sensor {
    threshold: u16,
    colour: Colour,
}

static mut CALLS: u32 = 40;

impl Sensor {
    #[inline(never)]
    fn count_above(&self, readings: &[u16], name: &str) -> usize {
        let mut count = 0; // @count
        for reading in readings {
            if *reading > self.threshold {
                count += 1; // @increment
            }
        }
        println!("{} {:?} {}", name, self.colour, readings.len()); // @report
        count
    }
}

#[inline(never)]
fn factorial(n: u32) -> u32 {
    unsafe { std::ptr::write_volatile(&mut CALLS, CALLS + 1) }; // @tally
    if n <= 1 {
        return 1; // @base
    }
    let rest = factorial(n - 1); // @recurse
    println!("{}", rest); // @print_rest
    n * rest
}

fn main() {
    let sensor = Sensor { threshold: 300, colour: Colour::Green }; // @first
    let mut readings = vec![100u16, 400, 500]; // @readings
    let mut name = String::from("lumière"); // @name
    let commands = [Command::Stop, Command::Turn(-90), Command::Move { x: 1, y: 2 }];
    let nothing: Option<&u16> = readings.get(7);
    let first = readings.first();
    let something = first.copied();
    let pair = (1.5f32, 'é');
    let boxed = Box::new(-3i64);
    let count = sensor.count_above(&readings, &name); // @call
    let product = factorial(count as u32 + 1); // @factorial
    println!("{:?} {:?} {:?} {:?} {}", commands, nothing, something, pair, boxed); // @print
    readings[1] += 1;
    name.clear();
    std::process::exit(product as i32); // @exit
}
