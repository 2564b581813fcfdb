#pragma once

#include <gmock/gmock.h>

#include "host/base/error.hpp"
#include "host/environment/environment.hpp"

namespace everett::testing {

// A board file and rules, with outputs that a test sets by hand.
struct Surroundings {
  explicit Surroundings(std::string_view board, std::string_view rules = "")
      : environment({"board.toml", board}, {"world.rules", rules}) {}

  environment::Legal legal(std::string_view input) const {
    return environment.legal_values(environment.parse_input(input), world, io::kEveryCapability);
  }
  std::string values(std::string_view input) const {
    return environment.format_values(environment.parse_input(input), legal(input).values);
  }
  void set_pin(int pin, int level) { world.set(io::kPinLevel[pin], level); }
  void set_motor(int motor, int angle) { world.set(io::kMotorAngle[motor], angle); }

  environment::Environment environment;
  io::World world;
};

inline std::string refusal_of(std::string_view board, std::string_view rules = "") {
  try {
    const Surroundings accepted(board, rules);
  } catch (const Error& error) {
    return error.what();
  }
  return "(accepted)";
}

// The ways that editors save an ASCII text.
inline std::vector<std::string> savings_of(const std::string& text) {
  const auto with = [&](char old, std::string_view replacement) {
    std::string changed;
    for (const char c : text) changed += c == old ? replacement : std::string_view(&c, 1);
    return changed;
  };
  std::string little;
  std::string big;
  for (const char c : with('\n', "\r\n")) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  return {"\xef\xbb\xbf" + text,
          with('\n', "\r\n"),
          with('\n', "\r"),
          with(' ', "\t"),
          with('\n', " \n\n"),
          text.substr(0, text.size() - 1),
          "# caf\xe9\n" + text,
          "\xff\xfe" + little,
          "\xfe\xff" + big,
          little,
          big};
}

}  // namespace everett::testing
