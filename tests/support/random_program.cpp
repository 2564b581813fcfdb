#include "tests/support/random_program.hpp"

#include <fmt/core.h>

#include <functional>
#include <random>

namespace everett::testing {
namespace {

constexpr const char* kImports = R"(
  (type $pair (func (param i32 i32)))
  (type $unary (func (param i32) (result i32)))
  (import "env" "chip_pin_mode" (func $mode (type $pair)))
  (import "env" "chip_digital_write" (func $write (type $pair)))
  (import "env" "chip_digital_read" (func $read (type $unary)))
  (import "env" "chip_analog_read" (func $analog (type $unary)))
  (import "env" "chip_analog_write" (func $duty (type $pair)))
  (import "env" "chip_ledc_attach_pin" (func $attach (type $pair)))
  (import "env" "chip_ledc_set_duty" (func $channel (param i32 i32 i32)))
  (import "env" "color_sensor" (func $colour (type $unary)))
  (import "env" "setup_uart_sensor" (func $sensor (type $pair)))
  (import "env" "rotate" (func $rotate (param i32 i32 i32)))
  (import "env" "tone" (func $tone (param i32)))
  (import "env" "set_pixel_color" (func $pixel (param i32 i32 i32 i32)))
  (import "env" "show_pixels" (func $show))
  (import "env" "print_int" (func $print (param i32)))
  (import "env" "print_string" (func $text (type $pair)))
  (import "env" "chip_delay_us" (func $delay (param i32)))
  (import "env" "millis" (func $millis (result i32)))
  (import "env" "micros" (func $micros (result i64)))
  (import "env" "random_int" (func $random (result i32)))
  (import "env" "subscribe_interrupt" (func $subscribe (param i32 i32 i32)))
  (import "env" "unsubscribe_interrupt" (func $unsubscribe (param i32)))
  (memory 1 3)
  (table 6 12 funcref)
  (elem (i32.const 0) $f0 $f1 $f2 $read $write $handler)
  (data (i32.const 16) "many worlds")
  (global $g (mut i32) (i32.const 7))
  (global $wide (mut i64) (i64.const -3))
  (global $real (mut f64) (f64.const 0.25))
)";
constexpr int kFunctions = 3;

class Generator {
 public:
  Generator(uint32_t seed, const ProgramFeatures& features) : random_(seed), features_(features) {}

  std::string module() {
    std::string text = std::string("(module") + kImports;
    text += "(func $tail (param i32 i32) (return_call $write (local.get 0) (local.get 1)))\n";
    for (int index = 0; index < kFunctions; ++index) {
      const std::string result = index == 0
                                     ? "(local.get $a)"
                                     : fmt::format("(return_call $f{} (local.get $a))", index - 1);
      text += function(fmt::format("$f{} (type $unary) (param i32) (result i32)", index),
                       "(local.set $a (local.get 0))", 2, 1, result);
      ++callable_;
    }
    callable_ = 0;
    text += function("$handler (param i32 i32)", "", 2, 1, "");
    std::string setup;
    for (const int pin : features_.output_pins)
      setup += fmt::format("(call $mode {} (i32.const 2))\n", constant(pin));
    if (features_.interrupt_pin) setup += subscription();
    text += function("$start", setup, 1, 0, "") + "(start $start)\n";
    callable_ = kFunctions;
    text += function("(export \"main\") (result i32)", "(loop $again", 8, 2,
                     "(br_if $again (i32.lt_u (local.tee $round (i32.add (local.get $round) "
                     "(i32.const 1))) (i32.const 4))))\n(local.get $a)");
    return text + ")\n";
  }

 private:
  // Arguments are evaluated in no fixed order, so each random piece is a function, called in turn.
  using Piece = std::function<std::string()>;
  template <class... Pieces>
  std::string fill(const char* pattern, Pieces... pieces) {
    const std::vector<std::string> parts{Piece(pieces)()...};
    std::string text = pattern;
    size_t place = 0;
    for (const std::string& part : parts) {
      place = text.find('@', place);
      text.replace(place, 1, part);
    }
    return text;
  }

  int below(size_t count) { return static_cast<int>(random_() % count); }
  static std::string constant(int value) { return fmt::format("(i32.const {})", value); }
  Piece number(int count, int first = 0) {
    return [=, this] { return constant(first + below(count)); };
  }
  Piece one_of(const std::vector<int>& pins) {
    return [&, this] { return constant(pins[below(pins.size())]); };
  }
  Piece word(const std::vector<std::string>& words) {
    return [=, this] { return words[below(words.size())]; };
  }
  Piece value(int depth) {
    return [=, this] { return expression(depth); };
  }
  Piece bits(int depth, int mask) {
    return [=, this] { return fmt::format("(i32.and {} {})", expression(depth), constant(mask)); };
  }
  Piece block(int depth) {
    return [=, this] { return statements(2, depth); };
  }
  // A few blocks on the first page and on the last, so that a chip can back them all.
  Piece address() {
    return [this] {
      return fill(
          below(3) == 0
              ? "(i32.sub (i32.shl (memory.size) (i32.const 16)) (i32.add @ (i32.const 64)))"
              : "@",
          bits(0, 1023));
    };
  }

  std::string function(const std::string& header, const std::string& before, int count, int depth,
                       const std::string& after) {
    return fmt::format(
        "(func {} (local $a i32) (local $b i32) (local $round i32) (local $i1 i32) (local $i2 i32) "
        "(local $x f32)\n{}\n{}{})\n",
        header, before, statements(count, depth), after);
  }

  std::string input() {
    switch (below(10)) {
      case 0:
        return "(call $millis)";
      case 1:
        return "(i32.wrap_i64 (call $micros))";
      case 2:
        return "(call $random)";
      case 3:
        return fill("(call $read @)", one_of(features_.output_pins));
      case 4:
        return fill("(call_indirect (type $unary) @ (i32.const 3))", one_of(features_.input_pins));
      case 5:
      case 6:
        if (!features_.analog_pins.empty())
          return fill("(call $analog @)", one_of(features_.analog_pins));
        break;
      case 7:
        if (features_.colour_ports != 0)
          return fill("(call $colour @)", number(features_.colour_ports));
        break;
      default:
        break;
    }
    return fill("(call $read @)", one_of(features_.input_pins));
  }

  std::string expression(int depth) {
    if (depth == 0) {
      return below(4) == 0 ? number(2000, -1000)()
                           : word({"(local.get $a)", "(local.get $b)", "(global.get $g)",
                                   "(local.get $round)"})();
    }
    const Piece inner = value(depth - 1);
    switch (below(10)) {
      case 0:
      case 1:
      case 2:
        return input();
      case 3:
        return fill("(@ @)", word({"i32.load", "i32.load8_s offset=3", "i32.load16_u offset=1"}),
                    address());
      case 4:
        return fill("(i32.reinterpret_f32 (local.tee $x (@ (local.get $x) (f32.convert_i32_s @))))",
                    word({"f32.div", "f32.mul", "f32.add", "f32.min"}), inner);
      case 5:
        return fill("(i32.trunc_sat_f64_s (f64.mul (global.get $real) (f64.convert_i32_u @)))",
                    inner);
      case 6:
        if (callable_ == 0) break;
        return below(2) == 0 ? fill("(call_indirect (type $unary) @ @)", inner, number(callable_))
                             : fill("(call $f0 @)", inner);
      default:
        break;
    }
    return fill("(i32.@ @ @)", word({"add", "sub", "mul", "xor", "rotl", "lt_s", "shr_u"}), inner,
                inner);
  }

  std::string subscription() {
    const Piece pin = [this] { return constant(*features_.interrupt_pin); };
    return fill("(call $subscribe @ (i32.const 5) @)", pin, number(3, 1));
  }

  std::string output() {
    const Piece pin = one_of(features_.output_pins);
    switch (below(14)) {
      case 0:
        return fill("(call $mode @ @)", pin, bits(1, 2));
      case 1:
        return fill("(call_indirect (type $pair) @ @ (i32.const 4))", pin, bits(1, 1));
      case 2:
        return fill("(call $tail @ @)", pin, bits(1, 4));
      case 3:
        return fill("(call $print @)", value(1));
      case 4:
        return fill("(call $text (i32.const 16) @)", bits(0, 15));
      case 5:
        return fill("(call $delay @)", bits(0, 255));
      case 6:
      case 7:
        if (features_.motors == 0) break;
        return fill("(call $rotate @ (i32.rem_s @ @) (i32.const 8000))", number(features_.motors),
                    value(1), number(1, features_.largest_turn));
      case 8:
        if (features_.colour_ports == 0) break;
        return fill("(call $sensor @ @)", number(features_.colour_ports), number(3));
      case 9:
        if (features_.pwm_pins.empty()) break;
        if (below(2) == 0)
          return fill("(call $duty @ @)", one_of(features_.pwm_pins), bits(1, 255));
        return fill(
            "(call $attach @ (i32.const 1)) (call $channel (i32.const 1) @ (i32.const 255))",
            one_of(features_.pwm_pins), bits(1, 255));
      case 10:
        if (!features_.pixels_and_tone) break;
        return fill(
            "(call $pixel @ @ @ (i32.const 9)) (if @ (then (call $show)) (else (call $tone @)))",
            number(3), value(1), value(0), bits(1, 1), bits(0, 1023));
      case 11:
        if (!features_.interrupt_pin) break;
        return below(4) != 0
                   ? subscription()
                   : fmt::format("(call $unsubscribe {})", constant(*features_.interrupt_pin));
      default:
        break;
    }
    return fill("(call $write @ @)", pin, bits(1, 1));
  }

  std::string control(int depth) {
    switch (below(3)) {
      case 0:
        return fill("(if @ (then @) (else @))", bits(2, 1), block(depth - 1), block(depth - 1));
      case 1:
        return fill("(block (block (block (br_table 0 1 2 @)) @) @)", bits(1, 3), block(depth - 1),
                    block(depth - 1));
      default:
        const Piece counter = [=] { return fmt::format("$i{}", depth); };
        return fill(
            "(local.set @ @) (loop @ (br_if 0 (i32.ge_s (local.tee @ (i32.sub (local.get @) "
            "(i32.const 1))) (i32.const 0))))",
            counter, bits(1, 3), block(depth - 1), counter, counter);
    }
  }

  std::string statement(int depth) {
    switch (below(20)) {
      case 0:
        return fill("(@ @ @)", word({"i32.store", "i32.store8 offset=5"}), address(), value(2));
      case 1:
        return fill("(memory.fill @ @ (i32.const 40)) (memory.copy @ @ (i32.const 33))", address(),
                    bits(0, 1), address(), address());
      case 2:
        return fill("(local.set $b (memory.grow @))", bits(1, 1));
      case 3:
        return fill("(local.set $b (table.grow 0 (ref.func $f1) @))", bits(1, 1));
      case 4:
        return fill(
            "(global.set $wide (i64.mul (global.get $wide) (i64.extend_i32_s (i32.or @ (i32.const "
            "1))))) (i64.store @ (global.get $wide))",
            value(1), address());
      case 5:
        return fill(
            "(global.set $real (f64.div (f64.sqrt (f64.convert_i32_s @)) (f64.promote_f32 "
            "(local.get $x))))",
            value(1));
      case 6:
        return fill("(global.set $g @)", value(2));
      case 7:
        return below(4) != 0
                   ? "(nop)"
                   : fill("(drop (i32.div_u (i32.const 1) (i32.xor @ (i32.const 5))))", bits(1, 7));
      case 8:
      case 9:
      case 10:
        return fill("(local.set @ @)", word({"$a", "$b"}), value(2));
      case 11:
      case 12:
      case 13:
        return depth > 0 ? control(depth) : output();
      default:
        return output();
    }
  }

  std::string statements(int count, int depth) {
    std::string text;
    for (int index = 0; index < count; ++index) text += statement(depth) + "\n";
    return text;
  }

  std::mt19937 random_;
  const ProgramFeatures& features_;
  int callable_ = 0;  // functions call only those before them, so every program ends
};

}  // namespace

std::string random_program(uint32_t seed, const ProgramFeatures& features) {
  return Generator(seed, features).module();
}

}  // namespace everett::testing
