#pragma once

#include "tests/support/guests.hpp"
#include "tests/support/on_simulator.hpp"

namespace everett::testing {

inline std::string name_of(const ::testing::TestParamInfo<Build>& info) {
  const Build& build = info.param;
  return fmt::format("O{}{}", build.optimisation, build.dwarf == 5 ? "_Dwarf5" : "");
}

inline void PrintTo(const Build& build, std::ostream* out) {
  *out << build.source;
}  // NOLINT: GoogleTest's name

using Lines = std::vector<std::string>;

// A debugger on real compiler output. Lines go by the "@name" comments in the source.
class OnGuest : public OnSimulator {
 protected:
  void open_guest(const Build& build);

  std::string place(const std::string& mark) const;  // FILE:LINE
  // The mark of the cursor's line, or else its text.
  std::string here();
  // Continues to a breakpoint on the mark, and deletes it.
  void run_to(const std::string& mark);

  debugger::Position forward(Stride stride) { return db().move(stride, Direction::kForward); }
  debugger::Position backward(Stride stride) { return db().move(stride, Direction::kBackward); }
  // The lines at which each of `count` moves ends.
  Lines trail(Stride stride, Direction direction, size_t count);

  std::string print(const std::string& expression, size_t frame = 0);  // or the error
  std::string locals(size_t frame = 0);                                // "a = 1; b = 2"
  Lines backtrace();  // "function@mark" for the user's own frames

  // Steps to the end, and then back: the same nodes must come in the opposite order.
  void expect_way_back_to_match(Stride stride);

 private:
  std::string mark_of(const std::optional<symbols::SourceLine>& source) const;

  std::string file_;
  Lines source_;
};

class OnEachBuild : public OnGuest, public ::testing::WithParamInterface<Build> {
 protected:
  void SetUp() override { open_guest(GetParam()); }
  static bool is_optimised() { return GetParam().optimisation != 0; }
};

}  // namespace everett::testing
