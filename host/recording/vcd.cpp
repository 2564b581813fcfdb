#include <cctype>
#include <set>

#include "host/base/error.hpp"
#include "host/recording/export.hpp"

namespace everett::recording {
namespace {

using wasm::ValueType;

struct Signal {
  std::string scope;
  std::string name;  // as the user knows it
  ValueType type = ValueType::kI32;
  bool is_bit = false;
  bool is_event = false;
  bool is_own = false;  // an own value may be called mode_10 too
  auto operator<=>(const Signal&) const = default;
};

// Signals are named after these cells of the world, followed by the index.
struct CellSignal {
  io::Field field;
  const char* name;
  bool is_bit;
};
constexpr CellSignal kCellSignals[] = {{io::kPinLevel, "pin", true},
                                       {io::kPinMode, "mode", false},
                                       {io::kChannelDuty, "channel_duty", false},
                                       {io::kMotorAngle, "motor_angle", false},
                                       {io::kMotorSpeed, "motor_speed", false},
                                       {io::kSensorMode, "sensor_mode", false},
                                       {io::kTone, "tone", false},
                                       {io::kPixelStrip, "pixel", false}};

// GTKWave reads no further than a byte that is not ASCII, so those are spelled out.
std::string identifier(std::string_view text) {
  std::string name;
  for (const char letter : text) {
    const auto byte = static_cast<uint8_t>(letter);
    if (byte >= 0x80) {
      name += fmt::format("%{:02X}", byte);
    } else if (std::isalnum(byte) != 0) {
      name += letter;
    } else if (letter == '-') {
      name += 'm';
    } else if (!name.empty() && name.back() != '_') {
      name += '_';
    }
  }
  if (name.ends_with('_')) name.pop_back();
  return name.empty() ? "unnamed" : name;
}

using ChangeVisitor = std::function<void(uint64_t time_ns, const Signal&, io::Value)>;

void visit_outputs(const program::Program& program, const io::World& world, const io::Undo& undo,
                   const std::function<void(const Signal&, io::Value)>& visit) {
  std::optional<uint32_t> last_slot;  // both of its halves may have changed
  for (const io::CellValue& change : undo.changes()) {
    const auto index_in = [&](io::Field field) -> std::optional<uint32_t> {
      const uint32_t index = raw(change.cell) - field.first;
      return index < field.count ? std::optional(index) : std::nullopt;
    };
    for (const CellSignal& cells : kCellSignals) {
      if (const auto index = index_in(cells.field)) {
        visit({"outputs", fmt::format("{}_{}", cells.name, *index), ValueType::kI32, cells.is_bit},
              world[change.cell]);
      }
    }
    if (const auto pin = index_in(io::kPinPwm)) {
      visit({"outputs", fmt::format("duty_{}", *pin)}, std::max(world[change.cell] - 1, 0));
    }
    if (const auto half = index_in(io::kOwnValue); half && last_slot != *half / 2) {
      last_slot = *half / 2;
      for (const environment::OwnValue& own : program.environment().own_values()) {
        if (own.slot != *half / 2) continue;
        visit({.scope = "outputs", .name = own.name, .type = own.type, .is_own = true},
              world.own_value(own.slot));
      }
    }
  }
}

// Time is the program's own clock, plus a nanosecond for each instruction so that events between
// two delays stay apart. Gives the time at the node.
uint64_t for_each_change(const program::Program& program, const multiverse::Tree& tree,
                         multiverse::Node node, const ChangeVisitor& visit) {
  io::World world;
  const auto time_at = [&](Depth depth) { return world.clock_us() * uint64_t{1000} + raw(depth); };
  tree.for_each_event(Depth{}, node, [&](const multiverse::Event& event) {
    if (event.is_interrupt()) {
      const std::string name = fmt::format("interrupt_{}", event.call[0]);
      visit(time_at(event.depth), {"inputs", name, ValueType::kI32, true, true}, 1);
      return true;
    }
    const io::Binding& binding = program.bindings()[event.call.import];
    io::Undo undo;
    io::apply(world, event.call, binding, event.value, &undo);
    const uint64_t time = time_at(event.depth);
    if (binding.kind == io::Kind::kInput) {
      // Clocks and WASI's readings are wider than the i32 that the call may return.
      const ValueType result = program.module().function_type(event.call.import).results[0];
      const ValueType type = result == ValueType::kI32 ? ValueType::kI64 : result;
      visit(time, {"inputs", program.describe(event.call), type}, event.value);
    }
    visit_outputs(program, world, undo,
                  [&](const Signal& signal, io::Value value) { visit(time, signal, value); });
    return true;
  });
  return time_at(node.depth);
}

bool is_real(const Signal& signal) {
  return signal.type == ValueType::kF32 || signal.type == ValueType::kF64;
}

const char* declaration(const Signal& signal) {
  if (signal.is_event) return "event 1";
  if (signal.is_bit) return "wire 1";
  if (is_real(signal)) return "real 64";
  return signal.type == ValueType::kI64 ? "integer 64" : "integer 32";
}

std::string change_line(const Signal& signal, io::Value value, const std::string& code) {
  if (signal.is_bit) return fmt::format("{}{}\n", value, code);
  if (is_real(signal)) {
    return fmt::format("r{} {}\n", environment::format_typed(value, signal.type), code);
  }
  return fmt::format("b{:b} {}\n", io::to_slot(value, signal.type), code);
}

}  // namespace

void write_vcd(std::ostream& out, const program::Program& program, const multiverse::Tree& tree,
               multiverse::Node node) {
  std::map<Signal, std::string> codes;
  for_each_change(program, tree, node, [&](uint64_t, const Signal& signal, io::Value) {
    if (!codes.contains(signal)) codes.emplace(signal, fmt::format("s{}", codes.size()));
  });

  out << "$version Everett $end\n$timescale 1ns $end\n";
  for (const std::string_view scope : {"inputs", "outputs"}) {
    out << fmt::format("$scope module {} $end\n", scope);
    std::set<std::string> taken;
    for (const auto& [signal, code] : codes) {
      if (signal.scope != scope) continue;
      std::string name = identifier(signal.name);
      if (!taken.insert(name).second) name += "$" + code;
      out << fmt::format("$var {} {} {} $end\n", declaration(signal), code, name);
    }
    out << "$upscope $end\n";
  }
  // Outputs start at zero; an input is unknown until it is read.
  out << "$enddefinitions $end\n#0\n$dumpvars\n";
  for (const auto& [signal, code] : codes) {
    if (signal.scope == "outputs") {
      out << change_line(signal, 0, code);
    } else if (!signal.is_event && !is_real(signal)) {
      out << fmt::format("bx {}\n", code);
    }
  }
  out << "$end\n";

  uint64_t now = 0;
  const auto move_to = [&](uint64_t time) {
    if (time > now) out << fmt::format("#{}\n", now = time);
  };
  move_to(for_each_change(program, tree, node,
                          [&](uint64_t time, const Signal& signal, io::Value value) {
                            move_to(time);
                            out << change_line(signal, value, codes.at(signal));
                          }));
}

}  // namespace everett::recording
