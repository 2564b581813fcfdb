//! The traffic light of a pedestrian crossing.

#![no_std]
#![no_main]

use everett::{chip_delay, chip_digital_read, chip_digital_write, chip_pin_mode, PinMode, HIGH};

const BUTTON: i32 = 20;
const RED: i32 = 10;
const AMBER: i32 = 11;
const GREEN: i32 = 12;

#[derive(Clone, Copy)]
enum Phase {
    Drive,
    Slow,
    Walk { seconds_left: u8 },
}

impl Phase {
    fn next(self, pressed: bool) -> Phase {
        match self {
            Phase::Drive if pressed => Phase::Slow,
            Phase::Slow => Phase::Walk { seconds_left: 3 },
            Phase::Walk { seconds_left } if seconds_left > 1 => Phase::Walk {
                seconds_left: seconds_left - 1,
            },
            _ => Phase::Drive,
        }
    }

    fn lamp(self) -> i32 {
        match self {
            Phase::Drive => GREEN,
            Phase::Slow => AMBER,
            Phase::Walk { .. } => RED,
        }
    }
}

fn light_only(lamp: i32) {
    chip_digital_write(RED, (lamp == RED) as i32);
    chip_digital_write(AMBER, (lamp == AMBER) as i32);
    chip_digital_write(GREEN, (lamp == GREEN) as i32);
}

#[no_mangle]
pub extern "C" fn main() {
    chip_pin_mode(BUTTON, PinMode::Input);
    chip_pin_mode(RED, PinMode::Output);
    chip_pin_mode(AMBER, PinMode::Output);
    chip_pin_mode(GREEN, PinMode::Output);

    let mut phase = Phase::Drive;
    loop {
        light_only(phase.lamp());
        chip_delay(1000);
        let pressed = chip_digital_read(BUTTON) == HIGH;
        phase = phase.next(pressed);
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    core::arch::wasm32::unreachable()
}
