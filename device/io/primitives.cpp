// The primitive table. Linking, legal values, menus, bindings and the docs all follow from it.

#include "device/io/primitives.hpp"

#include "device/io/guest_memory.hpp"
#include "device/io/handlers.hpp"

namespace everett::io {
namespace {

using enum Refusal;
using Reading = std::optional<Value>;

constexpr const char* kEnv = "env";
constexpr const char* kWasi = "wasi_snapshot_preview1";
constexpr int32_t kColourMode = 2;

uint32_t u32(Value value) { return static_cast<uint32_t>(value); }
Refusal unless(bool fine, Refusal refusal) { return fine ? kNone : refusal; }
Refusal first_of(Refusal first, Refusal second) { return first != kNone ? first : second; }
Refusal below(Value value, Value count, Refusal refusal) {
  return unless(value >= 0 && value < count, refusal);
}

Refusal check_pin(const Context& c) {
  return unless(c.capabilities.digital.contains(c.call[0]), kNoSuchPin);
}
Refusal check_pwm_pin(const Context& c) {
  return unless(c.capabilities.pwm.contains(c.call[0]), kNoPwmPin);
}
Refusal check_interrupt_pin(const Context& c) {
  return unless(c.capabilities.interrupts.contains(c.call[0]), kNoInterruptPin);
}
Refusal check_motor(const Context& c) {
  return below(c.call[0], c.capabilities.motors, kNoSuchMotor);
}
Refusal check_colour_port(const Context& c) {
  return below(c.call[0], c.capabilities.colour_ports, kNoSuchPort);
}
Refusal check_touch_port(const Context& c) {
  return below(c.call[0], c.capabilities.touch_ports, kNoSuchPort);
}
Refusal check_pixels(const Context& c) { return unless(c.capabilities.pixels > 0, kNoPixels); }
Refusal check_tone(const Context& c) { return unless(c.capabilities.tone, kNoTone); }
Refusal check_two_counts(const Context& c) {
  return first_of(guest::check_range(c, c.call[0], 4), guest::check_range(c, c.call[1], 4));
}

void drive_pin(Board& board, const Call& call, const Binding&, const World& world) {
  board.set_pin(u32(call[0]), world.pin(u32(call[0])));
}
void drive_channel(Board& board, const Call& call, const Binding&, const World& world) {
  for (uint32_t pin = 0; pin < kMaxPins; ++pin) {
    if (world[kPinPwm[pin]] == -1 - call[0]) board.set_pin(pin, world.pin(pin));
  }
}
void drive_tone(Board& board, const Call&, const Binding&, const World& world) {
  board.set_tone(world[kTone[0]]);
}
void drive_strip(Board& board, const Call&, const Binding&, const World& world) {
  board.show_pixels(world.cells(kPixelStrip).first(board.capabilities().pixels));
}
void drive_watch(Board& board, const Call& call, const Binding&, const World& world) {
  board.watch_pin(u32(call[0]), world.edge(u32(call[0])));
}
// Turns are relative, so after running freely, where the motor ends up counts as the known angle.
void halt_motor(Board& board, const Call& call, const World& world) {
  board.run_motor(u32(call[0]), 0);
  board.rename_motor_angle(u32(call[0]), world[kMotorAngle[call[0]]]);
}

void drive_speed(Board& board, const Call& call, const Binding&, const World& world) {
  const int32_t speed = world[kMotorSpeed[call[0]]];
  if (speed == 0) return halt_motor(board, call, world);
  board.run_motor(u32(call[0]), speed);
}

void clear_pixel_buffer(WorldEdit edit, const Call&, const Binding&, Value) {
  for (uint32_t pixel = 0; pixel < kMaxPixels; ++pixel) edit.set(kPixelBuffer[pixel], 0);
}
void clear_motor_speed(WorldEdit edit, const Call& call, const Binding&, Value) {
  edit.set(kMotorSpeed[call[0]], 0);
}
void pass_time(WorldEdit edit, Value us) {
  edit.set_wide(kClock[0], std::min(edit.world().clock_us() + us, kLastClockUs));
}

template <Value kUnitUs>
constexpr Primitive clock(const char* module, const char* name, const char* parameters,
                          const char* signatures, const char* summary) {
  return {module,
          name,
          parameters,
          signatures,
          Kind::kInput,
          summary,
          nullptr,
          [](const Context& c) {
            return Range{c.world.clock_us() / kUnitUs, kLastClockUs / kUnitUs};
          },
          [](Board&, const Call&, Value clock_us) -> Reading { return clock_us / kUnitUs; },
          nullptr,
          [](WorldEdit edit, const Call&, const Binding&, Value reading) {
            edit.set_wide(kClock[0], std::max(edit.world().clock_us(), reading * kUnitUs));
          }};
}

constexpr Primitive wasi_clock() {
  Primitive row = clock<1>(kWasi, "clock_time_get", "clock, precision, result", "iIi:i",
                           "as micros(), for every clock; stored in nanoseconds");
  row.check = [](const Context& c) { return guest::check_range(c, c.call[2], 8); };
  row.deliver = [](wasm::Machine& machine, const Call& call, Value us, bool commit) -> Reading {
    return guest::store(machine, call[2], us * 1000, 8, commit) ? Reading{0} : std::nullopt;
  };
  return row;
}

template <Value kUnitUs>
constexpr Primitive delay(const char* name, const char* parameter) {
  return {.module = kEnv,
          .names = name,
          .parameters = parameter,
          .signatures = "i:",
          .kind = Kind::kDelay,
          .summary = "the clock goes back",
          .apply = [](WorldEdit edit, const Call& call, const Binding&,
                      Value) { pass_time(edit, u32(call[0]) * kUnitUs); },
          .delay_us = [](const Call& call) -> uint64_t { return u32(call[0]) * kUnitUs; }};
}

constexpr Primitive touch_sensor(const char* name) {
  return {.module = kEnv,
          .names = name,
          .parameters = "port",
          .signatures = "i:i",
          .kind = Kind::kInput,
          .summary = "0..1",
          .check = check_touch_port,
          .range =
              [](const Context&) {
                return Range{0, 1};
              },
          .read = [](Board& board, const Call& call, Value) -> Reading {
            return board.touch_read(u32(call[0]));
          }};
}

constexpr Primitive empty_list_sizes(const char* name) {
  return {.module = kWasi,
          .names = name,
          .parameters = "count, size",
          .signatures = "ii:i",
          .kind = Kind::kService,
          .summary = "an empty list",
          .check = check_two_counts,
          .deliver = [](wasm::Machine& machine, const Call& call, Value, bool commit) {
            const bool stored = guest::store(machine, call[0], 0, 4, commit) &&
                                guest::store(machine, call[1], 0, 4, commit);
            return stored ? Reading{0} : std::nullopt;
          }};
}

template <Value kErrno>
constexpr Primitive wasi_answer(const char* name, const char* parameters, const char* signature,
                                const char* summary) {
  return {.module = kWasi,
          .names = name,
          .parameters = parameters,
          .signatures = signature,
          .kind = Kind::kService,
          .summary = summary,
          .deliver = [](wasm::Machine&, const Call&, Value, bool) { return Reading{kErrno}; }};
}

void print_decimal(const Call& call, const wasm::Machine*, TextSink& sink) {
  std::array<uint8_t, 12> text;
  size_t start = text.size();
  text[--start] = '\n';
  uint32_t magnitude = u32(call[0] < 0 ? -call[0] : call[0]);
  do {
    text[--start] = '0' + magnitude % 10;
    magnitude /= 10;
  } while (magnitude != 0);
  if (call[0] < 0) text[--start] = '-';
  sink.write(Bytes(text).subspan(start));
}

// A row's place is its id, which recordings and firmware rely on: add new rows at the end.
// clang-format off
constexpr Primitive kTable[] = {
  {.module = kEnv, .names = "chip_digital_read", .parameters = "pin", .signatures = "i:i",
   .kind = Kind::kInput, .summary = "0..1; an output pin reads the level last written",
   .check = check_pin,
   .range = [](const Context& c) {
     const Value level = c.world[kPinLevel[c.call[0]]];
     return c.world[kPinMode[c.call[0]]] == kOutputMode ? Range{level, level} : Range{0, 1};
   },
   .read = [](Board& board, const Call& call, Value) -> Reading {
     return board.digital_read(u32(call[0]));
   }},

  {.module = kEnv, .names = "chip_analog_read", .parameters = "pin", .signatures = "i:i",
   .kind = Kind::kInput, .summary = "0..4095",
   .check = [](const Context& c) {
     return unless(c.capabilities.analog.contains(c.call[0]), kNoAnalogPin);
   },
   .range = [](const Context& c) { return Range{0, c.capabilities.analog_max}; },
   .read = [](Board& board, const Call& call, Value) -> Reading {
     return board.analog_read(u32(call[0]));
   }},

  {.module = kEnv, .names = "color_sensor colour_sensor read_uart_sensor", .parameters = "port",
   .signatures = "i:i", .kind = Kind::kInput,
   .summary = "0..100 in modes 0 (reflected light) and 1 (ambient light); 0..7 in mode 2 (colour)",
   .check = check_colour_port,
   .range = [](const Context& c) {
     return Range{0, c.world[kSensorMode[c.call[0]]] == kColourMode ? 7 : 100};
   },
   .read = [](Board& board, const Call& call, Value) -> Reading {
     return board.colour_read(u32(call[0]));
   }},

  touch_sensor("nxt_touch_sensor"),
  touch_sensor("ev3_touch_sensor"),
  clock<1000>(kEnv, "millis", "", ":i :I", "from the last reading on this path plus the delays since"),
  clock<1>(kEnv, "micros", "", ":i :I", "from the last reading on this path plus the delays since"),

  {.module = kEnv, .names = "random_int", .parameters = "", .signatures = ":i",
   .kind = Kind::kInput, .summary = "0..2147483647",
   .range = [](const Context&) { return Range{0, INT32_MAX}; },
   .read = [](Board& board, const Call&, Value) -> Reading { return board.random() >> 1; }},

  {.module = kEnv, .names = "chip_pin_mode", .parameters = "pin, mode", .signatures = "ii:",
   .kind = Kind::kOutput, .summary = "the mode before",
   .check = [](const Context& c) {
     return first_of(check_pin(c),
                     unless(c.call[1] == kInputMode || c.call[1] == kOutputMode, kBadPinMode));
   },
   .apply = [](WorldEdit edit, const Call& call, const Binding&, Value) {
     edit.set(kPinMode[call[0]], call[1]);
     edit.set(kPinPwm[call[0]], 0);
   },
   .drive = drive_pin},

  {.module = kEnv, .names = "chip_digital_write", .parameters = "pin, level", .signatures = "ii:",
   .kind = Kind::kOutput, .summary = "the level before", .check = check_pin,
   .apply = [](WorldEdit edit, const Call& call, const Binding&, Value) {
     edit.set(kPinLevel[call[0]], call[1] != 0);
     edit.set(kPinPwm[call[0]], 0);
   },
   .drive = drive_pin},

  {.module = kEnv, .names = "chip_analog_write", .parameters = "pin, duty",
   .signatures = "ii: ii:i", .kind = Kind::kOutput, .summary = "the duty before",
   .check = [](const Context& c) {
     return first_of(check_pwm_pin(c), below(c.call[1], INT32_MAX, kBadPwmSetting));
   },
   .apply = [](WorldEdit edit, const Call& call, const Binding&, Value) {
     edit.set(kPinPwm[call[0]], call[1] + 1);
   },
   .drive = drive_pin},

  {.module = kEnv, .names = "chip_ledc_setup", .parameters = "channel, hz, bits",
   .signatures = "iii:", .kind = Kind::kOutput, .summary = "the channel's setting before",
   .check = [](const Context& c) {
     return first_of(below(c.call[0], kMaxPwmChannels, kNoSuchChannel),
                     unless(c.call[1] > 0 && c.call[2] >= 1 && c.call[2] <= 20, kBadPwmSetting));
   },
   .apply = [](WorldEdit edit, const Call& call, const Binding&, Value) {
     edit.set(kChannelHz[call[0]], call[1]);
     edit.set(kChannelBits[call[0]], call[2]);
   },
   .drive = drive_channel},

  {.module = kEnv, .names = "chip_ledc_attach_pin", .parameters = "pin, channel",
   .signatures = "ii:", .kind = Kind::kOutput, .summary = "the pin's setting before",
   .check = [](const Context& c) {
     return first_of(check_pwm_pin(c), below(c.call[1], kMaxPwmChannels, kNoSuchChannel));
   },
   .apply = [](WorldEdit edit, const Call& call, const Binding&, Value) {
     edit.set(kPinPwm[call[0]], -1 - call[1]);
   },
   .drive = drive_pin},

  {.module = kEnv, .names = "chip_ledc_set_duty", .parameters = "channel, value, max",
   .signatures = "iii:", .kind = Kind::kOutput, .summary = "the duty before",
   .check = [](const Context& c) {
     return first_of(below(c.call[0], kMaxPwmChannels, kNoSuchChannel),
                     unless(c.call[1] >= 0 && c.call[2] > 0, kBadPwmSetting));
   },
   .apply = [](WorldEdit edit, const Call& call, const Binding&, Value) {
     edit.set(kChannelDuty[call[0]], call[1]);
     edit.set(kChannelFullDuty[call[0]], call[2]);
   },
   .drive = drive_channel},

  {.module = kEnv, .names = "drive_motor_degrees rotate", .parameters = "motor, degrees, speed",
   .signatures = "iii:", .kind = Kind::kOutput, .summary = "drives back to the angle before",
   .check = [](const Context& c) {
     if (check_motor(c) != kNone) return kNoSuchMotor;
     const Value angle = c.world[kMotorAngle[c.call[0]]] + c.call[1];
     return unless(angle >= INT32_MIN && angle <= INT32_MAX, kAngleOverflow);
   },
   .prepare = [](Board& board, const Call& call, const World& world) {
     if (world[kMotorSpeed[call[0]]] != 0) halt_motor(board, call, world);
   },
   .apply = [](WorldEdit edit, const Call& call, const Binding&, Value) {
     edit.set(kMotorAngle[call[0]], edit.world()[kMotorAngle[call[0]]] + call[1]);
     edit.set(kMotorSpeed[call[0]], 0);
   },
   .drive = [](Board& board, const Call& call, const Binding&, const World& world) {
     const uint32_t motor = u32(call[0]);
     board.turn_motor(motor, world[kMotorAngle[motor]], u32(call[2] < 0 ? -call[2] : call[2]));
   },
   // Only when undoing a turn that took over from a free run.
   .settle = [](Board& board, const Call& call, const World& world) {
     const int32_t speed = world[kMotorSpeed[call[0]]];
     if (speed != 0) board.run_motor(u32(call[0]), speed);
   }},

  {.module = kEnv, .names = "setup_uart_sensor", .parameters = "port, mode", .signatures = "ii:",
   .kind = Kind::kOutput, .summary = "the mode before",
   .check = [](const Context& c) {
     return first_of(check_colour_port(c), below(c.call[1], kColourMode + 1, kBadSensorMode));
   },
   .apply = [](WorldEdit edit, const Call& call, const Binding&, Value) {
     edit.set(kSensorMode[call[0]], call[1]);
   },
   .drive = [](Board& board, const Call& call, const Binding&, const World& world) {
     board.set_sensor_mode(u32(call[0]), world[kSensorMode[call[0]]]);
   }},

  {.module = kEnv, .names = "tone", .parameters = "hz", .signatures = "i:",
   .kind = Kind::kOutput, .summary = "the tone before",
   .check = [](const Context& c) { return first_of(check_tone(c), unless(c.call[0] >= 0, kNegative)); },
   .apply = [](WorldEdit edit, const Call& call, const Binding&, Value) {
     edit.set(kTone[0], call[0]);
   },
   .drive = drive_tone},

  {.module = kEnv, .names = "noTone", .parameters = "", .signatures = ":",
   .kind = Kind::kOutput, .summary = "the tone before", .check = check_tone,
   .apply = [](WorldEdit edit, const Call&, const Binding&, Value) { edit.set(kTone[0], 0); },
   .drive = drive_tone},

  {.module = kEnv, .names = "init_pixels", .parameters = "", .signatures = ":",
   .kind = Kind::kOutput, .summary = "the buffer before", .check = check_pixels,
   .apply = clear_pixel_buffer},

  {.module = kEnv, .names = "set_pixel_color", .parameters = "index, red, green, blue",
   .signatures = "iiii:", .kind = Kind::kOutput, .summary = "the buffer before",
   .check = [](const Context& c) {
     return first_of(check_pixels(c), below(c.call[0], c.capabilities.pixels, kNoSuchPixel));
   },
   .apply = [](WorldEdit edit, const Call& call, const Binding&, Value) {
     edit.set(kPixelBuffer[call[0]],
              (call[1] & 0xff) << 16 | (call[2] & 0xff) << 8 | (call[3] & 0xff));
   }},

  {.module = kEnv, .names = "clear_pixels", .parameters = "", .signatures = ":",
   .kind = Kind::kOutput, .summary = "the buffer before", .check = check_pixels,
   .apply = clear_pixel_buffer},

  {.module = kEnv, .names = "show_pixels", .parameters = "", .signatures = ":",
   .kind = Kind::kOutput, .summary = "the lit strip before", .check = check_pixels,
   .apply = [](WorldEdit edit, const Call&, const Binding&, Value) {
     for (uint32_t pixel = 0; pixel < kMaxPixels; ++pixel) {
       edit.set(kPixelStrip[pixel], edit.world()[kPixelBuffer[pixel]]);
     }
   },
   .drive = drive_strip},

  {.module = kEnv, .names = "print_int", .parameters = "value", .signatures = "i:",
   .kind = Kind::kOutput, .summary = "the console loses the text", .print = print_decimal},

  {.module = kEnv, .names = "print_string", .parameters = "address, length", .signatures = "ii:",
   .kind = Kind::kOutput, .summary = "the console loses the text",
   .check = [](const Context& c) { return guest::check_range(c, c.call[0], u32(c.call[1])); },
   .print = [](const Call& call, const wasm::Machine* machine, TextSink& sink) {
     guest::print(*machine, call[0], u32(call[1]), sink);
   },
   .prints_memory = true},

  delay<1000>("chip_delay", "ms"),
  delay<1>("chip_delay_us", "us"),

  {.module = kEnv, .names = "abort", .parameters = "message, file, line, column",
   .signatures = "iiii: :", .kind = Kind::kHalt, .summary = "traps",
   .check = [](const Context&) { return kAborted; }},

  {.module = kEnv, .names = "subscribe_interrupt", .parameters = "pin, table_index, mode",
   .signatures = "iii:", .kind = Kind::kOutput, .summary = "the subscription before",
   .check = [](const Context& c) {
     const bool handles = c.machine == nullptr || handler_at(*c.machine, c.call[1]).has_value();
     return first_of(check_interrupt_pin(c),
                     first_of(below(c.call[2] - 1, 3, kBadEdge), unless(handles, kBadHandler)));
   },
   .apply = [](WorldEdit edit, const Call& call, const Binding&, Value) {
     edit.set(kPinHandler[call[0]], call[1] * 4 + call[2]);
   },
   .drive = drive_watch},

  {.module = kEnv, .names = "unsubscribe_interrupt", .parameters = "pin", .signatures = "i:",
   .kind = Kind::kOutput, .summary = "the subscription before", .check = check_interrupt_pin,
   .apply = [](WorldEdit edit, const Call& call, const Binding&, Value) {
     edit.set(kPinHandler[call[0]], 0);
   },
   .drive = drive_watch},

  {.module = kEnv, .names = "drive_motor", .parameters = "motor, speed", .signatures = "ii:",
   .kind = Kind::kIrreversible, .summary = "none: the motor runs freely", .check = check_motor,
   .apply = [](WorldEdit edit, const Call& call, const Binding&, Value) {
     edit.set(kMotorSpeed[call[0]], call[1]);
   },
   .drive = drive_speed},

  {.module = kEnv, .names = "drive_motor_ms", .parameters = "motor, speed, ms",
   .signatures = "iii:", .kind = Kind::kIrreversible, .summary = "none: the motor runs freely",
   .check = check_motor,
   .apply = [](WorldEdit edit, const Call& call, const Binding&, Value) {
     edit.set(kMotorSpeed[call[0]], 0);
     pass_time(edit, Value{u32(call[2])} * 1000);
   },
   .drive = [](Board& board, const Call& call, const Binding&, const World&) {
     board.run_motor(u32(call[0]), static_cast<int32_t>(call[1]));
   },
   .delay_us = [](const Call& call) { return uint64_t{u32(call[2])} * 1000; },
   .settle = halt_motor},

  {.module = kEnv, .names = "stop_motor", .parameters = "motor", .signatures = "i:",
   .kind = Kind::kIrreversible, .summary = "none: where the motor stops is unknown",
   .check = check_motor, .apply = clear_motor_speed, .drive = drive_speed},

  {.module = kWasi, .names = "fd_write", .parameters = "fd, vectors, count, written",
   .signatures = "iiii:i", .kind = Kind::kOutput, .summary = "the console loses the text",
   .check = guest::check_vectors, .print = guest::print_vectors, .prints_memory = true,
   .deliver = guest::count_vectors},

  {.module = kWasi, .names = "proc_exit", .parameters = "status", .signatures = "i:",
   .kind = Kind::kHalt, .summary = "ends the program"},

  wasi_clock(),

  {.module = kWasi, .names = "random_get", .parameters = "address, length", .signatures = "ii:i",
   .kind = Kind::kInput, .summary = "the first six bytes as a number; it seeds any further ones",
   .check = [](const Context& c) { return guest::check_range(c, c.call[0], u32(c.call[1])); },
   .range = guest::random_range,
   .read = [](Board& board, const Call& call, Value) -> Reading {
     const uint64_t high = board.random();
     const uint64_t bits = high << 32 | board.random();
     return bits & ((uint64_t{1} << 8 * std::min<uint32_t>(u32(call[1]), 6)) - 1);
   },
   .deliver = guest::store_random},

  empty_list_sizes("args_sizes_get"),
  empty_list_sizes("environ_sizes_get"),
  wasi_answer<0>("args_get", "pointers, text", "ii:i", "an empty list"),
  wasi_answer<0>("environ_get", "pointers, text", "ii:i", "an empty list"),
  // wasi-libc exits before main on any other answer.
  wasi_answer<guest::kBadDescriptor>("fd_prestat_get", "fd, result", "ii:i", "EBADF: no folder is open"),
  wasi_answer<guest::kNotImplemented>("*", "", "*:i", "ENOSYS"),
};
// clang-format on

}  // namespace

std::span<const Primitive> primitives() { return kTable; }

}  // namespace everett::io
