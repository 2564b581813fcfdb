#pragma once

#include <algorithm>
#include <array>

#include "device/wasm/types.hpp"

namespace everett::io {

// An argument or a reading. An i32 is sign-extended. A float is its rank among all floats of its
// width, so that a range of floats is a range of values.
using Value = int64_t;
Value to_value(wasm::Slot slot, wasm::ValueType type);
wasm::Slot to_slot(Value value, wasm::ValueType type);

struct Range {
  Value low = 0;
  Value high = 0;
  bool contains(Value value) const { return low <= value && value <= high; }
  bool operator==(const Range&) const = default;
};

// A row of the primitive table, or from kFirstOwnPrimitive on, one that a board file declares.
// Aliases share an id. Ids are kept in recordings, so they never change.
enum class PrimitiveId : uint16_t {};
constexpr uint16_t raw(PrimitiveId id) { return static_cast<uint16_t>(id); }
constexpr PrimitiveId kFirstOwnPrimitive{256};

enum class Kind : uint8_t {
  kInput,
  kOutput,
  kIrreversible,  // an output that nothing undoes
  kDelay,
  kService,  // answers from the program's state alone
  kHalt,     // ends the program
};

// Whether a jump has to undo and redo it.
constexpr bool is_effect(Kind kind) {
  return kind == Kind::kOutput || kind == Kind::kIrreversible || kind == Kind::kDelay;
}

// WASI's path_open takes nine.
constexpr size_t kMaxArguments = 12;

struct Call {
  uint32_t import = 0;  // the function index of the import that was called
  PrimitiveId primitive{};
  uint8_t count = 0;
  std::array<Value, kMaxArguments> arguments{};

  Value operator[](size_t index) const { return arguments[index]; }
  std::span<const Value> given() const { return {arguments.data(), count}; }
};

// The key of a mock: the same primitive, under any name, with the same arguments.
inline bool same_call(const Call& a, const Call& b) {
  return a.primitive == b.primitive && a.count == b.count &&
         std::equal(a.arguments.begin(), a.arguments.begin() + a.count, b.arguments.begin());
}

// What one imported function means. The host links, and sends the device one for each import.
struct Binding {
  PrimitiveId primitive{};
  Kind kind = Kind::kService;
  uint8_t argument_count = 0;
  bool has_result = false;

  // Own primitives only. An input has a range. An output stores its `value_argument` in one of the
  // world's own values: `first_slot`, plus its `key_argument` (below `slot_count`) if it has one.
  // With no value argument, it counts its calls.
  static constexpr uint8_t kNoArgument = 0xff;
  uint8_t value_argument = kNoArgument;
  uint8_t key_argument = kNoArgument;
  uint8_t first_slot = 0;
  uint8_t slot_count = 1;
  Range range;
};

// An edge of the tree that is not a plain instruction: a primitive's call, or an interrupt.
struct Event {
  static constexpr uint32_t kInterrupt = UINT32_MAX;

  Depth depth{};    // of the node after it
  Call call;        // for an interrupt: import kInterrupt, and the pin as the one argument
  Value value = 0;  // the reading, or an output's result

  bool is_interrupt() const { return call.import == kInterrupt; }
  // For decoders: sets all but the depth and the arguments, with a value of 0.
  void begin_call(uint32_t import, std::span<const Binding> bindings) {
    call.import = import;
    call.primitive = is_interrupt() ? PrimitiveId{} : bindings[import].primitive;
    call.count = is_interrupt() ? 1 : bindings[import].argument_count;
    value = 0;
  }
  static Event interrupt(Depth depth, Value pin) { return {depth, {kInterrupt, {}, 1, {pin}}, 0}; }
};

}  // namespace everett::io
