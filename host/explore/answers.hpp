#pragma once

#include <optional>
#include <string>
#include <vector>

#include "device/io/call.hpp"
#include "host/multiverse/node.hpp"

namespace everett::explore {

// Counted along one path, from the node where the search starts.
struct Bounds {
  uint32_t inputs = 64;
  uint64_t steps = 10'000'000;
  uint32_t interrupts = 1;
  double seconds = 10;  // for the whole search
};

enum class Verdict : uint8_t {
  kFound,
  kNone,    // every path within the bounds was covered
  kGaveUp,  // out of time, cancelled, or some paths were left out
};
const char* to_string(Verdict verdict);  // "found", "none" or "gave-up"

struct Finding {
  Verdict verdict = Verdict::kNone;
  // A sentence for the user: what was found, which bounds cut paths short, or why it gave up.
  std::string message;
  std::optional<multiverse::Node> node;  // in the tree; the cursor has not moved
  std::optional<std::string> trap;       // the cause, if that node is a trap
  std::vector<io::Event> choices;        // the readings and interrupts that lead there
  uint64_t paths = 0;
  uint64_t solver_calls = 0;
  double seconds = 0;
};

struct Suggestion {
  io::Value value = 0;
  std::string condition;  // "> 200", "= 7", "100..200", "any value"; or over x: "x % 2 == 0"
};

struct Suggestions {
  io::Call input;
  std::vector<Suggestion> values;  // rising
  bool complete = true;
  std::string note;  // why the list may lack paths, if it is not complete
};

}  // namespace everett::explore
