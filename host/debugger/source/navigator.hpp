#pragma once

#include "host/multiverse/multiverse.hpp"
#include "host/symbols/symbols.hpp"

namespace everett::debugger {

enum class Direction : uint8_t { kForward, kBackward };
enum class Stride : uint8_t { kStep, kNext, kFinish, kContinue };

struct Breakpoint {
  int id = 0;
  bool is_watch = false;
  // As typed: FILE:LINE, FUNCTION, a primitive, *OFFSET, or a watched expression.
  std::string place;
  std::string condition;
  std::optional<symbols::SourceLine> source;  // where it really is
  std::string note;
};

struct Arrival {
  multiverse::Outcome outcome;  // for a watch, the message has the values before and after
  std::optional<int> breakpoint;
};

class Landmarks;
class Stops;

// Source-level moves, and the breakpoints and watches that stop them in both directions.
class Navigator {
 public:
  // Both must outlive the navigator.
  Navigator(multiverse::Multiverse& multiverse, const symbols::Symbols& symbols);
  ~Navigator();

  // With no line information, a step is one instruction, and `next` passes over calls.
  Arrival move(Stride stride, Direction direction);
  // Goes back to the instruction that last changed a variable, or the call that last changed a pin.
  // Throws if there is none. Here and in a watch, names are looked up in `frame` of the backtrace.
  Arrival last_change(std::string_view expression, size_t frame = 0);
  void set_step_into_libraries(bool enter);

  // `id` is for bringing back a kept one; 0 takes the next free. Both throw with the cause.
  Breakpoint add_breakpoint(const std::string& place, const std::string& condition, int id = 0);
  Breakpoint add_watch(const std::string& expression, int id = 0, size_t frame = 0);
  void remove(int id);
  void remove_all();
  std::vector<Breakpoint> breakpoints() const;

 private:
  multiverse::Multiverse& multiverse_;
  const symbols::Symbols& symbols_;
  std::unique_ptr<Stops> stops_;
  std::unique_ptr<Landmarks> landmarks_;
};

}  // namespace everett::debugger
