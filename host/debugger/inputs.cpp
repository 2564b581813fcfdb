// Choosing what the program reads: mocks, the simulator's sensors, and ranges of branches.

#include <bit>
#include <cmath>

#include "host/debugger/debugger.hpp"
#include "host/debugger/session.hpp"
#include "host/environment/numbers.hpp"

namespace everett::debugger {
namespace {

// Anything faster is what 0 is for.
constexpr double kFastestSpeed = 1e6;

Simulator& simulator_for(Session& session, const char* what) {
  if (!session.simulator)
    fail("{} needs the simulator, and the program runs on {}", what, session.device.name());
  return *session.simulator;
}

template <class Number>
Number parse_step(std::string_view text) {
  constexpr bool kIsWhole = std::is_integral_v<Number>;
  constexpr auto kType = kIsWhole ? wasm::ValueType::kI64 : wasm::ValueType::kF64;
  const std::optional<io::Value> step = environment::parse_number(text.empty() ? "1" : text, kType);
  if (!step || *step <= 0)
    fail("the step must be a {}number above 0, not '{}'", kIsWhole ? "whole " : "", text);
  return static_cast<Number>(environment::to_number(*step, kType));
}

void check_branch_count(double count) {
  if (!(count <= limits::kBranchesPerRange)) {
    fail("that would add {:.0f} branches, and the limit is {}; use a larger step, or 'suggest'",
         count, limits::kBranchesPerRange);
  }
}

std::vector<io::Value> integers_between(io::Value first, io::Value last, uint64_t step) {
  const uint64_t steps = (static_cast<uint64_t>(last) - static_cast<uint64_t>(first)) / step;
  check_branch_count(static_cast<double>(steps) + 1);
  std::vector<io::Value> values;
  for (uint64_t index = 0; index <= steps; ++index)
    values.push_back(static_cast<io::Value>(static_cast<uint64_t>(first) + index * step));
  return values;
}

template <class Float, class Bits>
std::vector<io::Value> floats_between(io::Value first, io::Value last, double step,
                                      wasm::ValueType type) {
  const auto to_float = [&](io::Value value) {
    return std::bit_cast<Float>(static_cast<Bits>(io::to_slot(value, type)));
  };
  // The slack keeps the last value when rounding leaves it a hair out of reach.
  const double steps = std::floor((double{to_float(last)} - to_float(first)) / step + 1e-6);
  check_branch_count(steps + 1);
  std::vector<io::Value> values;
  for (int index = 0; index <= steps; ++index) {
    const auto number = static_cast<Float>(to_float(first) + (index > 0 ? index * step : 0));
    values.push_back(std::min(last, io::to_value(std::bit_cast<Bits>(number), type)));
  }
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

}  // namespace

environment::Legal Debugger::legal_values(const io::Call& input) {
  return environment().legal_values(input, multiverse().present().world(), profile().capabilities);
}

void Debugger::mock(const io::Call& input, io::Value value) {
  command([&] { multiverse().mock({input, value}); });
}

bool Debugger::unmock(const io::Call& input) {
  bool was_mocked = false;
  command([&] { was_mocked = multiverse().unmock(input); });
  return was_mocked;
}

const std::vector<Mock>& Debugger::mocks() const { return multiverse().mocks(); }

void Debugger::require_possible(const io::Call& input, io::Value value) const {
  const environment::ValueSet possible =
      environment().possible_values(input, profile().capabilities);
  if (!possible.contains(value)) {
    fail("{} cannot be {}: the legal values are {}", environment().format_call(input),
         environment().format_value(input, value), environment().format_values(input, possible));
  }
}

void Debugger::set_sensor(const io::Call& input, io::Value value) {
  Simulator& simulator = simulator_for(*session_, "'set' (unlike 'mock')");
  require_possible(input, value);
  command([&] {
    simulator.board.sample_pins(multiverse().present().world());
    simulator.inputs.set(input, value);
    simulator.board.sample_pins(multiverse().present().world());
  });
}

bool Debugger::unset_sensor(const io::Call& input) {
  Simulator& simulator = simulator_for(*session_, "'unset'");
  const size_t count = simulator.inputs.settings().size();
  command([&] {
    simulator.inputs.unset(input);
    simulator.board.sample_pins(multiverse().present().world());
  });
  return simulator.inputs.settings().size() != count;
}

std::vector<Mock> Debugger::sensors() const {
  std::vector<Mock> settings;
  if (!session_->simulator) return settings;
  for (const auto& [call, value] : session_->simulator->inputs.settings())
    settings.push_back({call, value});
  return settings;
}

std::optional<io::Value> Debugger::foreseen_reading(const io::Call& input,
                                                    const io::World& world) const {
  return session_->simulator ? session_->simulator->inputs.foresee(input, world) : std::nullopt;
}

void Debugger::set_speed(double speed) {
  if (!(speed >= 0 && speed <= kFastestSpeed))
    fail("the speed must be from 0 (no delays) to {}", kFastestSpeed);
  simulator_for(*session_, "'speed'").board.set_speed(speed);
  options_.speed = speed;
}

double Debugger::speed() const { return session_->simulator ? options_.speed : 1; }
void Debugger::hold_interrupts(bool hold) { multiverse().hold_interrupts(hold); }
bool Debugger::holds_interrupts() const { return multiverse().holds_interrupts(); }

std::vector<Node> Debugger::branch(std::span<const io::Value> values) {
  std::vector<Node> nodes;
  command([&] { nodes = multiverse().branch(cursor(), values); });
  return nodes;
}

std::vector<io::Value> Debugger::value_range(std::string_view first, std::string_view last,
                                             std::string_view step) {
  const io::Call call = multiverse().input_at(cursor());
  const io::Value low = environment().parse_value(call, first);
  const io::Value high = environment().parse_value(call, last);
  if (low > high) fail("the range {}..{} is empty: put the lower value first", first, last);
  const auto type = environment().primitive(call.primitive).result;
  if (type == wasm::ValueType::kF32)
    return floats_between<float, uint32_t>(low, high, parse_step<double>(step), *type);
  if (type == wasm::ValueType::kF64)
    return floats_between<double, uint64_t>(low, high, parse_step<double>(step), *type);
  return integers_between(low, high, parse_step<uint64_t>(step));
}

}  // namespace everett::debugger
