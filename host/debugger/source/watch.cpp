#include "host/debugger/source/watch.hpp"

#include "host/symbols/code.hpp"
#include "limits/limits.hpp"

namespace everett::debugger {
namespace {

symbols::Site site_of_frame(const symbols::Symbols& symbols, const program::Instance& state,
                            size_t index) {
  if (state.machine().frame_count() == 0) return {};
  const symbols::StackFrame frame = symbols.frame_at(state, index);
  return {frame.pc, frame.scope};
}

// Where a variable can move from one place to another: at the ends of its locations' ranges, and
// at the target of any branch that jumps over such an end.
Offsets moves_of(const wasm::Module& module, uint32_t function,
                 const symbols::Declaration& variable) {
  using enum wasm::Opcode;
  Offsets bounds;
  for (const symbols::Declaration::Location& location : variable.locations) {
    bounds.insert(bounds.end(), {location.range.begin, location.range.end});
  }
  sort_offsets(bounds);
  Offsets moves;
  std::vector<symbols::Located> open;
  symbols::for_each_instruction(module, function, [&](const symbols::Located& instruction) {
    if (std::ranges::binary_search(bounds, instruction.offset)) moves.push_back(instruction.offset);
    if (instruction.is(kBlock, kLoop, kIf)) open.push_back(instruction);
    if (!instruction.is(kElse, kEnd) || open.empty()) return;
    const auto inside = std::ranges::upper_bound(bounds, open.back().offset);
    if (inside != bounds.end() && *inside < instruction.next)
      moves.push_back(open.back().is(kLoop) ? open.back().next : instruction.next);
    if (instruction.is(kEnd)) open.pop_back();
  });
  return moves;
}

// A vector, slice or string is watched by its elements, since they are what it shows. False if
// they are too many.
bool read_watched(const symbols::Inspector& inspector, symbols::Object object, std::string& bytes) {
  uint64_t size = object.type->size;
  if (object.type->kind == symbols::Type::Kind::kSlice) {
    size = inspector.length(object) * object.type->target()->size;
    object = inspector.element(object, 0);
  }
  if (size > limits::kWatchedBytes) {
    bytes = fmt::format("more than the {} bytes that can be watched", limits::kWatchedBytes);
    return false;
  }
  bytes.resize(size);
  const std::span<uint8_t> out(reinterpret_cast<uint8_t*>(bytes.data()), bytes.size());
  if (object.bit_size == 0) {
    inspector.read(object, out);
  } else {
    uint64_t bits = inspector.bits(object);
    for (uint8_t& byte : out) byte = std::exchange(bits, bits >> 8);
  }
  return true;
}

}  // namespace

Watch::Watch(const symbols::Symbols& symbols, std::string_view text, const program::Instance& state,
             size_t frame)
    : symbols_(symbols),
      text_(text),
      expression_(symbols.info(), text, site_of_frame(symbols, state, frame)),
      type_(&expression_.type()) {
  if (type_->kind == symbols::Type::Kind::kReference) type_ = type_->target();
  if (type_->size == 0) fail("cannot watch '{}': its size is not known", text);
  if (type_->size > limits::kWatchedBytes)
    fail("cannot watch '{}': it is larger than the limit of {} bytes", text, limits::kWatchedBytes);
  if (expression_.needs_frame()) bind_to_frame(symbols.frame_at(state, frame), state.machine());
  start_at(state);
  if (value_.kind == Value::Kind::kTooLarge)
    fail("cannot watch '{}': it has {}", text, value_.bytes);
  if (!expression_.needs_frame() && reads_ == symbols::Reads{}) {
    fail("cannot watch '{}': {}", text,
         value_.kind == Value::Kind::kKnown ? "it is a constant" : value_.bytes);
  }
}

void Watch::bind_to_frame(const symbols::StackFrame& frame, const wasm::Machine& machine) {
  const uint32_t function = machine.frame(frame.machine_frame).function;
  const wasm::Module& module = symbols_.info().module();
  const symbols::Scope& scope = symbols_.info().scope(function);
  function_name_ = frame.function;
  function_ = function;
  frame_ = frame.machine_frame;
  frame_ready_ = std::max(scope.prologue_end, module.function_code(function).begin);

  Offsets& offsets = triggers_.offsets;
  offsets = {module.function_code(function).begin, frame_ready_};
  for (const symbols::Declaration* variable : expression_.locals()) {
    const Offsets moves = moves_of(module, function, *variable);
    offsets.insert(offsets.end(), moves.begin(), moves.end());
    const std::vector<uint32_t> locals = symbols::locals_behind(*variable, scope);
    symbols::for_each_instruction(module, function, [&](const symbols::Located& instruction) {
      if (instruction.is(wasm::Opcode::kLocalSet, wasm::Opcode::kLocalTee) &&
          std::ranges::count(locals, instruction.first) != 0) {
        offsets.push_back(instruction.next);
      }
    });
  }
  sort_offsets(offsets);
}

bool Watch::has_frame(const wasm::Machine& machine) const {
  if (!expression_.needs_frame()) return true;
  return frame_ < machine.frame_count() && machine.frame(frame_).function == function_ &&
         machine.frame(frame_).pc >= frame_ready_;
}

void Watch::measure(const program::Instance& state, Value& value) {
  reads_.memory.clear();
  reads_.globals.clear();
  reads_.locals.clear();
  reads_.operands = 0;
  reads_.world = 0;
  value.kind = Value::Kind::kNoFrame;
  value.bytes.clear();
  if (has_frame(state.machine())) {
    try {
      const symbols::Inspector inspector(state, &reads_);
      symbols::Object object = expression_.evaluate(inspector, frame_);
      if (object.type != type_) object = inspector.target(object);
      value.kind = read_watched(inspector, object, value.bytes) ? Value::Kind::kKnown
                                                                : Value::Kind::kTooLarge;
    } catch (const Error& why) {
      value = {Value::Kind::kUnavailable, why.what()};
    }
  }
  follow_reads();
}

// A pointer that changes moves the watch to other memory.
void Watch::follow_reads() {
  if (triggers_.ranges != reads_.memory || triggers_.after_events != (reads_.world != 0)) {
    triggers_.ranges = reads_.memory;
    triggers_.after_events = reads_.world != 0;
    ++triggers_.revision;
  }
  for (const uint32_t global : reads_.globals) {
    if (std::ranges::count(followed_globals_, global) != 0) continue;
    followed_globals_.push_back(global);
    const wasm::Module& module = symbols_.info().module();
    for (uint32_t function = module.imported_function_count(); function < module.function_count();
         ++function) {
      symbols::for_each_instruction(module, function, [&](const symbols::Located& instruction) {
        if (instruction.is(wasm::Opcode::kGlobalSet) && instruction.first == global)
          triggers_.offsets.push_back(instruction.next);
      });
    }
    sort_offsets(triggers_.offsets);
    ++triggers_.revision;
  }
}

void Watch::start_at(const program::Instance& state) { measure(state, value_); }

bool Watch::reached(const program::Instance& state, const io::Event* /*event*/) {
  const wasm::Machine& machine = state.machine();
  measure(state, next_value_);
  const bool is_new_frame = expression_.needs_frame() &&
                            next_value_.kind != Value::Kind::kNoFrame && is_in_code(machine) &&
                            machine.frame_count() == frame_ + 1 &&
                            (value_.kind == Value::Kind::kNoFrame ||
                             machine.pc() == machine.module().function_code(function_).begin);
  if (is_new_frame) value_ = {};
  const bool has_changed = next_value_.kind >= Value::Kind::kTooLarge &&
                           value_.kind != Value::Kind::kNoFrame && next_value_ != value_;
  const bool is_reached = has_changed || (is_new_frame && stops_at_new_frames_);
  if (is_reached) change_ = {value_, next_value_};
  std::swap(value_, next_value_);
  return is_reached;
}

std::string Watch::format(const program::Instance& state, const Value& value) const {
  if (value.kind != Value::Kind::kKnown) return fmt::format("<{}>", value.bytes);
  symbols::Type type = *type_;
  if (type.kind == symbols::Type::Kind::kSlice) {
    type.kind = symbols::Type::Kind::kArray;
    type.count = value.bytes.size() / std::max<uint64_t>(type.target()->size, 1);
  }
  const symbols::Declaration kept{
      "", &type, {{symbols::kEverywhere, symbols::constant_location(as_bytes(value.bytes))}}};
  return symbols_.describe(state, "", symbols::locate(kept, nullptr, 0, symbols::Inspector(state)))
      .value;
}

std::string Watch::describe_change(const program::Instance& state) const {
  if (saw_new_frame())
    return fmt::format("{} has been {} since {} was called", text_, format(state, change_.after),
                       function_name_);
  return fmt::format("{} changes from {} to {}", text_, format(state, change_.before),
                     format(state, change_.after));
}

}  // namespace everett::debugger
