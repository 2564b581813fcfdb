/* Everett's primitives, for C and C++. Each function has the name that the debugger knows it by, as
 * in `mock chip_analog_read(0) = 900`. Needs no C library. */

#ifndef EVERETT_H
#define EVERETT_H

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __wasm__
#define EVERETT_IMPORT(name) __attribute__((import_module("env"), import_name(#name))) name
#else /* an editor's checker, or a test on the PC that defines them itself */
#define EVERETT_IMPORT(name) name
#endif

enum { LOW = 0, HIGH = 1 };
enum PinMode { PIN_INPUT = 0, PIN_OUTPUT = 2 };
enum SensorMode { SENSOR_REFLECT = 0, SENSOR_AMBIENT = 1, SENSOR_COLOUR = 2 };
enum Edge { EDGE_CHANGE = 1, EDGE_FALLING = 2, EDGE_RISING = 3 };

/* Gets zeros. */
typedef void (*InterruptHandler)(int topic, int payload);

/* Inputs. */

/* 0 or 1. An output pin reads the level last written. */
int EVERETT_IMPORT(chip_digital_read)(int pin);
/* 0..4095. */
int EVERETT_IMPORT(chip_analog_read)(int pin);
/* 0..100 for reflected or ambient light; 0..7 in colour mode. */
int EVERETT_IMPORT(color_sensor)(int port);
/* 1 while pressed. */
int EVERETT_IMPORT(nxt_touch_sensor)(int port);
int EVERETT_IMPORT(ev3_touch_sensor)(int port);
/* The program's clock, which goes back with it. They wrap after 49 days and after 71 minutes. */
unsigned EVERETT_IMPORT(millis)(void);
unsigned EVERETT_IMPORT(micros)(void);
/* 0..2147483647. */
int EVERETT_IMPORT(random_int)(void);

/* Outputs. Stepping back undoes them. */

void EVERETT_IMPORT(chip_pin_mode)(int pin, enum PinMode mode);
/* Any level but 0 is high. */
void EVERETT_IMPORT(chip_digital_write)(int pin, int level);
/* PWM, from 0 (always low) to 255 (always high). */
void EVERETT_IMPORT(chip_analog_write)(int pin, int duty);
void EVERETT_IMPORT(chip_ledc_setup)(int channel, int hz, int bits);
void EVERETT_IMPORT(chip_ledc_attach_pin)(int pin, int channel);
/* The channel is high for `value` parts in `max`. */
void EVERETT_IMPORT(chip_ledc_set_duty)(int channel, int value, int max);
/* Turns from where it is, and returns when it has arrived. Speed 10000 is full power. */
void EVERETT_IMPORT(drive_motor_degrees)(int motor, int degrees, int speed);
void EVERETT_IMPORT(setup_uart_sensor)(int port, enum SensorMode mode);
void EVERETT_IMPORT(tone)(int hz);
void EVERETT_IMPORT(noTone)(void);
void EVERETT_IMPORT(init_pixels)(void);
/* Each colour is 0..255. Nothing lights until show_pixels(). */
void EVERETT_IMPORT(set_pixel_color)(int index, int red, int green, int blue);
void EVERETT_IMPORT(clear_pixels)(void);
void EVERETT_IMPORT(show_pixels)(void);
/* Ends with a newline. */
void EVERETT_IMPORT(print_int)(int value);
void EVERETT_IMPORT(print_string)(const char* address, unsigned length);
void EVERETT_IMPORT(chip_delay)(unsigned ms);
void EVERETT_IMPORT(chip_delay_us)(unsigned us);
/* In WebAssembly, a pointer to a function is its index in the table. The handler can run between
 * any two instructions, so compile with -Xclang -disable-red-zone, and share data with it as
 * volatile. */
void EVERETT_IMPORT(subscribe_interrupt)(int pin, InterruptHandler table_index, enum Edge mode);
void EVERETT_IMPORT(unsubscribe_interrupt)(int pin);

/* Irreversible outputs. Stepping back stops at them. */

void EVERETT_IMPORT(drive_motor)(int motor, int speed);
void EVERETT_IMPORT(drive_motor_ms)(int motor, int speed, unsigned ms);
void EVERETT_IMPORT(stop_motor)(int motor);

#undef EVERETT_IMPORT

#ifdef __cplusplus
}
#endif

#endif
