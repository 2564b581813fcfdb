#pragma once

#include <vector>

#include "device/io/call.hpp"

namespace everett::environment {

// Sorted ranges that neither touch nor overlap.
class ValueSet {
 public:
  ValueSet() = default;
  explicit ValueSet(io::Range range);

  const std::vector<io::Range>& ranges() const { return ranges_; }
  bool empty() const { return ranges_.empty(); }
  bool contains(io::Value value) const;
  // Precondition for both: not empty.
  io::Value lowest() const;
  io::Value nearest(io::Value value) const;

  void add(io::Range range);
  ValueSet intersect(const ValueSet& other) const;
  ValueSet complement() const;

 private:
  std::vector<io::Range> ranges_;
};

}  // namespace everett::environment
