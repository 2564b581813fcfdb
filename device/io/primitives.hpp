#pragma once

#include <string_view>

#include "device/io/board.hpp"
#include "device/wasm/machine.hpp"

namespace everett::io {

// Why a call traps. The machine's halt code is this, plus 256 times the import's index.
enum class Refusal : uint8_t {
  kNone,
  kNoSuchPin,
  kNoAnalogPin,
  kNoPwmPin,
  kNoInterruptPin,
  kNoSuchMotor,
  kNoSuchPort,
  kNoSuchChannel,
  kNoSuchPixel,
  kNoPixels,
  kNoTone,
  kBadPinMode,
  kBadSensorMode,
  kBadEdge,
  kBadHandler,
  kBadPwmSetting,
  kBadKey,
  kNegative,
  kAngleOverflow,
  kOutOfBounds,
  kAborted,
};
const char* describe(Refusal refusal);

class TextSink {
 public:
  virtual void write(Bytes text) = 0;

 protected:
  ~TextSink() = default;
};

// What a primitive may look at. `machine` is null when a call is only being talked about, as when
// a mock is registered; checks that need it then pass.
struct Context {
  const Call& call;
  const Binding& binding;
  const World& world;
  const Capabilities& capabilities;
  const wasm::Machine* machine;
};

// A primitive's one declaration. Every function may be null.
struct Primitive {
  const char* module;
  const char* names;       // separated by spaces, the main one first
  const char* parameters;  // names, separated by ", "
  // Parameters, a colon, the result: i, I, f and F for i32, i64, f32 and f64. Alternatives are
  // separated by spaces, the usual one first. "*" stands for any parameters.
  const char* signatures;
  Kind kind;
  const char* summary;  // the legal values, or the compensation

  Refusal (*check)(const Context&) = nullptr;
  Range (*range)(const Context&) = nullptr;
  // Empty when the sensor does not answer. `clock_us` is the program's time now.
  std::optional<Value> (*read)(Board&, const Call&, Value clock_us) = nullptr;
  // Readies the hardware, given the world before the call.
  void (*prepare)(Board&, const Call&, const World&) = nullptr;
  // The effect on the world. For an input, `value` is the reading.
  void (*apply)(WorldEdit, const Call&, const Binding&, Value value) = nullptr;
  // Makes the hardware match the world, both after `apply` and after its cells were put back.
  void (*drive)(Board&, const Call&, const Binding&, const World&) = nullptr;
  // How long to wait after `drive`, and what to do once that wait or the board's activity is over.
  uint64_t (*delay_us)(const Call&) = nullptr;
  void (*settle)(Board&, const Call&, const World&) = nullptr;
  void (*print)(const Call&, const wasm::Machine*, TextSink&) = nullptr;
  bool prints_memory = false;  // else `print` needs no machine, and the text is never sent
  // Writes results into linear memory, and gives what the call returns. It is first run with
  // `commit` false, to back that memory; empty means that there is no room.
  std::optional<Value> (*deliver)(wasm::Machine&, const Call&, Value value, bool commit) = nullptr;
};

// Indexed by PrimitiveId.
std::span<const Primitive> primitives();
// The row that serves a binding; own primitives share one for each kind.
const Primitive& primitive_of(const Binding& binding);
// Any WASI function without a row of its own gets the one that returns ENOSYS.
std::optional<PrimitiveId> find_primitive(std::string_view module, std::string_view name);

// The latest time that a clock can show: 285 years, and exact in JSON.
constexpr Value kLastClockUs = (Value{1} << 53) - 1;

// Whether the arguments are ones that the board serves, as far as that can be told with no program
// state. For calls that come from outside: it makes them safe to apply and to drive.
bool can_serve(const Call& call, const Binding& binding, const Capabilities& capabilities);

// A call's effect on the world. `reading` is ignored unless it is an input.
inline void apply(World& world, const Call& call, const Binding& binding, Value reading,
                  Undo* undo = nullptr) {
  const Primitive& row = primitive_of(binding);
  if (row.apply != nullptr) row.apply({world, undo}, call, binding, reading);
}

}  // namespace everett::io
