//! Turns a lamp on in the dark. bindings/rust/src/lib.rs has all that can be called.

#![no_std]
#![no_main]

use everett::{chip_analog_read, chip_delay, chip_digital_write, chip_pin_mode};
use everett::{PinMode, HIGH, LOW};

const SENSOR: i32 = 0;
const LAMP: i32 = 10;
const DARK: i32 = 1000;

#[no_mangle]
pub extern "C" fn main() {
    chip_pin_mode(LAMP, PinMode::Output);

    loop {
        let level = chip_analog_read(SENSOR);
        chip_digital_write(LAMP, if level < DARK { HIGH } else { LOW });
        chip_delay(500);
    }
}

/// A panic traps, and the debugger can step back from there.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    core::arch::wasm32::unreachable()
}
