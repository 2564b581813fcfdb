// The Arduino library's example sketch, on this computer, against a stand-in for the Arduino API.

#include "tests/chips/arduino/bench.hpp"
#include "tests/support/on_simulator.hpp"
#include "tests/support/random_program.hpp"

namespace everett::testing {
namespace {

class OnArduino : public OnSimulator {
 protected:
  using Use = ArduinoBench::Pin::Use;

  OnArduino() : bench(scratch.path("ttyUSB0")) { options.device = scratch.path("ttyUSB0"); }

  void expect_pins(const Hardware& expected) {
    for (uint32_t index = 0; index < bench.pins.size(); ++index) {
      if (!db().profile().capabilities.digital.contains(index)) continue;
      SCOPED_TRACE(fmt::format("pin {}", index));
      const io::PinSetting& setting = expected.pins[index];
      const ArduinoBench::Pin& pin = bench.pins[index];
      const Use digital = setting.output ? Use::kOutput : Use::kInput;
      ASSERT_EQ(pin.use, setting.pwm.hz != 0 ? Use::kPwm : digital);
      EXPECT_TRUE(pin.use != Use::kPwm || pin.value == static_cast<int>(setting.pwm.duty));
      EXPECT_TRUE(pin.use != Use::kOutput || pin.level == setting.level);
      EXPECT_EQ(pin.trigger != 0, expected.watches[index] != io::Edge::kNone);
    }
  }

  ArduinoBench bench;
};

TEST_F(OnArduino, RandomWalksKeepThePromises) {
  const ProgramFeatures features{.output_pins = {12, 13, 14},
                                 .input_pins = {21, 22},
                                 .analog_pins = {34},
                                 .pwm_pins = {13, 15},
                                 .interrupt_pin = 21};
  for (uint32_t seed = 1; seed <= 6; ++seed) {
    open_file(scratch.write("random.wat", random_program(seed, features)));
    random_walk(db(), seed, 60,
                [&](const Hardware& expected, const auto&) { expect_pins(expected); });
  }
}

TEST_F(OnArduino, InputsInterruptsTonesAndTheClockWork) {
  open(R"((call $subscribe (i32.const 21) (i32.const 0) (i32.const 3))
    (call $print (call $analog (i32.const 34))) (call $tone (i32.const 440))
    (call $delay (i32.const 150)) (call $print (i32.lt_u (call $millis) (i32.const 60000))))",
       R"((import "env" "subscribe_interrupt" (func $subscribe (param i32 i32 i32)))
    (import "env" "tone" (func $tone (param i32)))
    (table funcref (elem $handler))
    (func $handler (param i32 i32) (call $print (call $read (i32.const 21)))))");
  db().next_io(1);
  bench.pins[34].value = 4000;
  bench.drive(21, true);
  EXPECT_EQ(play().reason, Reason::kExit);
  EXPECT_EQ(console(), "1\n4000\n1\n");
  EXPECT_EQ(bench.pins[25].value, 440);
  db().jump(multiverse::kRoot);
  EXPECT_NE(bench.pins[25].use, Use::kTone);
}

// The Arduino IDE compiles every source under src/, with only that folder on the include path.
TEST(ArduinoLibrary, TheZipHoldsAllThatItIncludes) {
  const Scratch folder;
  const std::string script = fmt::format(
      R"(api=$PWD/tests/chips/arduino && boards/firmware arduino-zip '{0}/Everett.zip' && cd '{0}' &&
      cmake -E tar xf Everett.zip && cd Everett && test -f library.properties &&
      g++ -std=c++20 -MM -Isrc -I"$api" $(find src -name '*.cpp') -x c++ examples/*/*.ino >/dev/null)",
      folder.path(""));
  EXPECT_EQ(std::system(script.c_str()), 0);
}

}  // namespace
}  // namespace everett::testing
