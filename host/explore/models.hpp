#pragma once

#include <string_view>

#include "device/io/primitives.hpp"

// What the explorer knows of each primitive beyond running it. A primitive with no model is still
// explored in full, only slowly: each value of an argument that depends on a reading is a path.
namespace everett::explore {

// What a call does that later steps can depend on.
enum class Effect : uint8_t {
  kNone,
  kReadsMilliseconds,
  kReadsMicroseconds,
  kStoresTime,
  kStoresRandom,
  kStoresCounts,
  kWritesVectors,
  kPrintsRange,
  kSetsLevel,
  kTurnsMotor,
  kSetsTone,
  kWaitsMilliseconds,  // for its last argument
  kWaitsMicroseconds,
  kSetsOwnValue,
};

// How a primitive treats an argument.
enum class Role : char {
  kAny = '.',      // it takes every value
  kIndex = 'i',    // it picks a pin, port or mode, and refuses all from 256 on
  kNatural = 'n',  // it refuses negative values
  kPositive = 'p',
  kDuty = 'd',  // it refuses negative values and the highest
  kUnknown = '?',
};

struct Model {
  std::string_view roles;  // those left out are kUnknown
  Effect effect = Effect::kNone;
};

Model model_of(const io::Binding& binding);
Role role_of(const io::Binding& binding, size_t argument);

// 0 unless the effect is to read the clock.
constexpr io::Value clock_unit_us(Effect effect) {
  if (effect == Effect::kReadsMilliseconds) return 1000;
  return effect == Effect::kReadsMicroseconds || effect == Effect::kStoresTime ? 1 : 0;
}

}  // namespace everett::explore
