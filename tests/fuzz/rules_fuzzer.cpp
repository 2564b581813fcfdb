// The rule language, with a board file that gives it every kind of name.

#include "tests/fuzz/environment_checks.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  constexpr std::string_view kBoard = R"(
    parts.lamp = { kind = "led", pin = 7 }
    parts.arm = { kind = "motor", port = 0 }
    parts.light = { kind = "analog", pin = 3 }
    parts.eye = { kind = "colour", port = 0 }
    inputs.heat = { result = "f32", range = "-40..125" }
    outputs.servo = { parameters = ["i: i32", "f64"], key = "i", count = 2 })";
  everett::testing::check_environment(kBoard, everett::as_text({data, size}));
  return 0;
}
