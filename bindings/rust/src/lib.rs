//! Everett's primitives, for Rust. Each function has the name that the debugger knows it by, as in
//! `mock chip_analog_read(0) = 900`. An argument that the board cannot serve traps.

#![no_std]

pub const LOW: i32 = 0;
pub const HIGH: i32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum PinMode {
    Input = 0,
    Output = 2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum SensorMode {
    Reflect = 0,
    Ambient = 1,
    Colour = 2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum Edge {
    Change = 1,
    Falling = 2,
    Rising = 3,
}

/// Gets a topic and a payload, each as address and length, and then the length again: all zeros.
pub type InterruptHandler = extern "C" fn(usize, usize, usize, usize, usize);

/// Imports each function, and wraps it in a safe one: none of them writes to memory.
macro_rules! primitives {
    ($($(#[$note:meta])* fn $name:ident($($parameter:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        $(#[$note])*
        #[inline(always)]
        pub fn $name($($parameter: $type),*) $(-> $result)? {
            #[link(wasm_import_module = "env")]
            extern "C" {
                fn $name($($parameter: $type),*) $(-> $result)?;
            }
            unsafe { $name($($parameter),*) }
        }
    )*};
}

// Inputs.
primitives! {
    /// 0 or 1. An output pin reads the level last written.
    fn chip_digital_read(pin: i32) -> i32;
    /// 0..=4095.
    fn chip_analog_read(pin: i32) -> i32;
    /// 0..=100 for reflected or ambient light; 0..=7 in colour mode.
    fn color_sensor(port: i32) -> i32;
    /// 1 while pressed.
    fn nxt_touch_sensor(port: i32) -> i32;
    /// 1 while pressed.
    fn ev3_touch_sensor(port: i32) -> i32;
    /// The program's clock, which goes back with it. Wraps after 49 days.
    fn millis() -> u32;
    /// The same clock. Wraps after 71 minutes.
    fn micros() -> u32;
    /// 0..=2147483647.
    fn random_int() -> i32;
}

// Outputs. Stepping back undoes them.
primitives! {
    fn chip_pin_mode(pin: i32, mode: PinMode);
    /// Any level but 0 is high.
    fn chip_digital_write(pin: i32, level: i32);
    /// PWM, from 0 (always low) to 255 (always high).
    fn chip_analog_write(pin: i32, duty: i32);
    fn chip_ledc_setup(channel: i32, hz: i32, bits: i32);
    fn chip_ledc_attach_pin(pin: i32, channel: i32);
    /// The channel is high for `value` parts in `max`.
    fn chip_ledc_set_duty(channel: i32, value: i32, max: i32);
    /// Turns from where it is, and returns when it has arrived. Speed 10000 is full power.
    fn drive_motor_degrees(motor: i32, degrees: i32, speed: i32);
    fn setup_uart_sensor(port: i32, mode: SensorMode);
    fn tone(hz: i32);
    #[allow(non_snake_case)]
    fn noTone();
    fn init_pixels();
    /// Each colour is 0..=255. Nothing lights until [`show_pixels`].
    fn set_pixel_color(index: i32, red: i32, green: i32, blue: i32);
    fn clear_pixels();
    fn show_pixels();
    /// Ends with a newline.
    fn print_int(value: i32);
    /// Takes the address of UTF-8 bytes; [`print()`] takes a string.
    fn print_string(address: usize, length: usize);
    fn chip_delay(ms: u32);
    fn chip_delay_us(us: u32);
    /// In WebAssembly, a pointer to a function is its index in the table. The handler can run
    /// between any two instructions, so compile with `-C no-redzone`, and share data with it
    /// through atomics.
    fn subscribe_interrupt(pin: i32, table_index: InterruptHandler, mode: Edge);
    fn unsubscribe_interrupt(pin: i32);
}

// Irreversible outputs. Stepping back stops at them.
primitives! {
    fn drive_motor(motor: i32, speed: i32);
    fn drive_motor_ms(motor: i32, speed: i32, ms: u32);
    fn stop_motor(motor: i32);
}

/// Writes to the debugger's console, and adds no newline.
pub fn print(text: &str) {
    print_string(text.as_ptr() as usize, text.len());
}

/// The debugger's console, for `write!` and `writeln!`.
pub struct Console;

impl core::fmt::Write for Console {
    fn write_str(&mut self, text: &str) -> core::fmt::Result {
        print(text);
        Ok(())
    }
}
