#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <unordered_map>

#include "host/explore/path.hpp"
#include "host/multiverse/goal.hpp"
#include "host/multiverse/snapshot.hpp"

namespace everett::explore {

// An input, and what it read last.
using LastReadings = std::vector<std::pair<io::Call, io::Value>>;

// A state in which nothing depends on a reading, for runs to start from.
struct Origin {
  multiverse::Snapshot snapshot;
  uint32_t inputs = 0;
  uint32_t interrupts = 0;
  LastReadings last_readings;
};

// Where a path that is yet to be run parts from one that was.
struct Lead {
  std::shared_ptr<const Origin> origin;
  std::shared_ptr<const Values> values;  // only the first `inputs` count
  uint32_t inputs = 0;
  std::vector<multiverse::Choice> interrupts;
  const Constraint* constraints = nullptr;
  Depth depth{};
  // The values do not meet the newest constraint yet. Otherwise the path just goes on from `depth`.
  bool turns = false;
};

// The leads of a search. It takes turns between the shortest of all, which makes the search
// thorough, and the shortest at the place least visited, which finds deep bugs early.
class Frontier {
 public:
  // `site` names a place in the code and a way to go from there.
  void add(Lead&& lead, uint64_t site);
  void count_visit(uint64_t site);
  std::optional<Lead> take(bool shortest_only);
  size_t size() const { return leads_.size(); }
  std::optional<uint32_t> fewest_inputs() const;

 private:
  struct Rank {
    uint32_t inputs = 0;
    Depth depth{};
    uint64_t serial = 0;
    auto operator<=>(const Rank&) const = default;
  };
  struct Site {
    uint64_t visits = 0;
    std::set<Rank> leads;
  };

  template <class Change>
  void change(uint64_t site, const Change& apply);

  std::map<Rank, std::pair<Lead, uint64_t>> leads_;
  std::unordered_map<uint64_t, Site> sites_;
  std::set<std::pair<uint64_t, uint64_t>> open_sites_;  // visits and site, of those with leads
  uint64_t added_ = 0;
  uint64_t taken_ = 0;
};

}  // namespace everett::explore
