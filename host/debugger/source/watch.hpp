#pragma once

#include "host/debugger/source/probe.hpp"
#include "host/symbols/expression.hpp"
#include "host/symbols/symbols.hpp"

namespace everett::debugger {

// Reached just after an expression's value changes. One that names a frame's variables follows the
// calls of that function at that height of the stack, and sleeps while there is none.
class Watch final : public multiverse::Goal {
 public:
  // Names are looked up in `frame` of the backtrace of `state`. Throws with the cause.
  Watch(const symbols::Symbols& symbols, std::string_view text, const program::Instance& state,
        size_t frame);

  // The function whose frame it needs, if any.
  const std::string& function_name() const { return function_name_; }
  // Also be reached where such a frame has just been made.
  void stop_at_new_frames() { stops_at_new_frames_ = true; }

  const multiverse::Triggers& triggers() const override { return triggers_; }
  void start_at(const program::Instance& state) override;
  bool reached(const program::Instance& state, const io::Event* event) override;

  // Of the last time it was reached.
  bool saw_new_frame() const { return change_.before.kind == Value::Kind::kNoFrame; }
  std::string describe_change(const program::Instance& state) const;

 private:
  struct Value {
    enum class Kind : uint8_t { kNoFrame, kUnavailable, kTooLarge, kKnown };
    Kind kind = Kind::kNoFrame;
    std::string bytes;  // or why they are not known
    bool operator==(const Value&) const = default;
  };
  struct Change {
    Value before;
    Value after;
  };

  void bind_to_frame(const symbols::StackFrame& frame, const wasm::Machine& machine);
  bool has_frame(const wasm::Machine& machine) const;
  void measure(const program::Instance& state, Value& value);
  void follow_reads();
  std::string format(const program::Instance& state, const Value& value) const;

  const symbols::Symbols& symbols_;
  std::string text_;
  symbols::Expression expression_;
  const symbols::Type* type_;

  std::string function_name_;
  uint32_t function_ = 0;
  uint32_t frame_ = 0;
  CodeOffset frame_ready_{};
  bool stops_at_new_frames_ = false;

  std::vector<uint32_t> followed_globals_;
  symbols::Reads reads_;
  multiverse::Triggers triggers_;
  Value value_;
  Value next_value_;  // a member only to keep its memory
  Change change_;
};

}  // namespace everett::debugger
