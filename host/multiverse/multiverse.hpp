#pragma once

#include "host/multiverse/goal.hpp"
#include "host/multiverse/outcome.hpp"
#include "host/multiverse/replica.hpp"
#include "host/multiverse/tree.hpp"

namespace everett::multiverse {

// The one class that moves through time. It keeps the device at the cursor; callers see nodes, and
// never a checkpoint.
class Multiverse {
 public:
  const Tree& tree() const;
  Node cursor() const;

  // The state at a node, rebuilt on the twin. Valid until any other non-const call. Costs nothing
  // if the twin is there, else a replay from the nearest checkpoint.
  const program::Instance& look(Node node);
  Snapshot snapshot(Node node);

  // Runs the device until the goal is reached (kStep) or something else stops it.
  Outcome forward(Goal& goal);
  Outcome forward(uint64_t steps);

  // The newest proper ancestor of `before`, the root included, at which the goal is reached. Runs
  // on the twin only, over stretches that start small and grow. Empty if there is none, or if a
  // pause was requested meanwhile: see paused().
  std::optional<Node> find_last(Node before, Goal& goal);
  bool paused() const;
  // Long work calls this often: it passes the progress on now and then, and returns paused().
  bool report(const Progress& progress);

  // Undoes the outputs back to the join, redoes those from there, and loads the state. Without
  // `force` it stops after the newest irreversible output on the way back. The reason is kStep on
  // arrival, or kStart, kTrap or kExit if that is what the node is.
  Outcome jump(Node target, bool force = false);

  // Adds the path from `from` that makes these choices and ends at `end`, or where the program
  // does, by running it on the twin. Throws if a choice is illegal or does not fit.
  Node graft(Node from, std::span<const Choice> choices, Depth end);
};

}  // namespace everett::multiverse
