#pragma once

#include <map>

#include "host/debugger/debugger.hpp"

namespace everett::debugger {

// The part in the board file that a call reads or drives, or null.
const environment::Part* declared_part(const environment::Environment& environment,
                                       const io::Call& call);

// The parts of the board: those that the board file declares, and any others that the program uses,
// as seen in a few short dry runs and in the tree. Make a new one after Debugger::update.
class Parts {
 public:
  explicit Parts(const Debugger& debugger);

  // Declared parts first, in the board file's order. Live; reads only events that are new.
  std::vector<environment::Part> list();
  uint32_t pixel_count() const { return pixel_count_; }

  // What an output part shows, such as "on" or "90°". Empty for an input.
  std::string describe(const environment::Part& part, const io::World& world) const;
  // The newest reading of an input on the way to `node`, if it is among the last events.
  std::optional<io::Value> last_reading(const io::Call& input, Node node) const;

 private:
  using Key = std::pair<environment::Part::Kind, std::string>;

  void dry_run(uint64_t seed);
  void read_new_events();
  void note(const io::Call& call);

  const Debugger& debugger_;
  std::map<Key, environment::Part> found_;
  std::vector<Depth> read_up_to_;  // by branch
  uint32_t pixel_count_ = 0;
};

}  // namespace everett::debugger
