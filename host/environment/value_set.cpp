#include "host/environment/value_set.hpp"

#include <algorithm>

namespace everett::environment {
namespace {

// Precondition: low <= high.
uint64_t gap(io::Value low, io::Value high) {
  return static_cast<uint64_t>(high) - static_cast<uint64_t>(low);
}

auto first_reaching(const std::vector<io::Range>& ranges, io::Value value) {
  return std::ranges::lower_bound(ranges, value, {}, &io::Range::high);
}

}  // namespace

ValueSet::ValueSet(io::Range range) { add(range); }

bool ValueSet::contains(io::Value value) const {
  const auto range = first_reaching(ranges_, value);
  return range != ranges_.end() && range->contains(value);
}

io::Value ValueSet::lowest() const { return ranges_.front().low; }

io::Value ValueSet::nearest(io::Value value) const {
  const auto above = first_reaching(ranges_, value);
  if (above == ranges_.end()) return ranges_.back().high;
  if (above->contains(value)) return value;
  if (above == ranges_.begin()) return above->low;
  const io::Value below = std::prev(above)->high;
  return gap(below, value) <= gap(value, above->low) ? below : above->low;
}

void ValueSet::add(io::Range range) {
  if (range.low > range.high) return;
  const auto first = first_reaching(ranges_, range.low == INT64_MIN ? range.low : range.low - 1);
  auto last = first;
  for (; last != ranges_.end() && (last->low <= range.high || gap(range.high, last->low) == 1);
       ++last) {
    range = {std::min(range.low, last->low), std::max(range.high, last->high)};
  }
  ranges_.insert(ranges_.erase(first, last), range);
}

ValueSet ValueSet::intersect(const ValueSet& other) const {
  ValueSet both;
  auto a = ranges_.begin();
  auto b = other.ranges_.begin();
  while (a != ranges_.end() && b != other.ranges_.end()) {
    both.add({std::max(a->low, b->low), std::min(a->high, b->high)});
    ++(a->high < b->high ? a : b);
  }
  return both;
}

ValueSet ValueSet::complement() const {
  ValueSet rest;
  io::Value from = INT64_MIN;
  for (const io::Range& range : ranges_) {
    if (range.low > from) rest.add({from, range.low - 1});
    if (range.high == INT64_MAX) return rest;
    from = range.high + 1;
  }
  rest.add({from, INT64_MAX});
  return rest;
}

}  // namespace everett::environment
