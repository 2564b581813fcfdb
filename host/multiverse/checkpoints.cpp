#include "host/multiverse/checkpoints.hpp"

#include <cmath>

namespace everett::multiverse {
namespace {

// A world of its own, a list of regions and an entry in the map.
constexpr size_t kBytesPerCheckpoint = sizeof(io::World) + 512;
// The root, the newest, and two more, even for a program that rewrites all of a huge memory.
constexpr size_t kFewestCheckpoints = 4;
// A short move should never need a long replay. Few checkpoints are nearer than their gap is wide.
constexpr double kWorthOfNearness = 1e6;

}  // namespace

size_t Checkpoints::bytes() const {
  const size_t live = BlockTree::live_bytes();
  return live - std::min(live, foreign_bytes_) + kept_.size() * kBytesPerCheckpoint;
}

void Checkpoints::add(Node node, const Snapshot& snapshot) {
  kept_.try_emplace({node.branch, node.depth}, snapshot);
  // One whole state is needed anyway, so only what the others add counts.
  size_t allowed = budget_;
  for (const BlockTree& region : snapshot.regions) allowed += region.bytes();
  while (bytes() > allowed && kept_.size() > kFewestCheckpoints) thin(node);
}

void Checkpoints::keep_only_root() { kept_.erase(std::next(kept_.begin()), kept_.end()); }

Checkpoints::Found Checkpoints::nearest(Node node) const {
  for (;;) {
    const auto found = std::prev(kept_.upper_bound({node.branch, node.depth}));
    if (found->first.first == node.branch)
      return {{node.branch, found->first.second}, found->second};
    const Branch& branch = tree_.branches()[node.branch];
    node = {branch.parent, branch.fork};
  }
}

// Drops about an eighth: those whose loss opens the smallest gap for their distance from the focus.
// Gaps grow only with the fourth root of the distance, so that far jumps stay quick too.
void Checkpoints::thin(Node focus) {
  using Entry = std::map<Key, Snapshot>::iterator;
  const auto worth = [&](Entry entry) {
    const auto [index, depth] = entry->first;
    const Branch& branch = tree_.branches()[index];
    const Entry next = std::next(entry);
    const Key before = std::prev(entry)->first;
    const Depth from = before.first == index ? before.second : branch.fork;
    const Depth to =
        next != kept_.end() && next->first.first == index ? next->first.second : branch.end;
    const uint64_t distance = depth > focus.depth ? depth - focus.depth : focus.depth - depth;
    if (Node{index, depth} == focus) return HUGE_VAL;
    const uint64_t gap = std::max(to, depth) - from;
    return static_cast<double>(gap) / std::pow(static_cast<double>(distance) + 1, 0.25) *
           (gap > distance ? kWorthOfNearness : 1);
  };

  std::vector<std::pair<double, Entry>> ranked;
  for (auto entry = std::next(kept_.begin()); entry != kept_.end(); ++entry)
    ranked.emplace_back(worth(entry), entry);
  std::ranges::sort(ranked, {}, &std::pair<double, Entry>::first);
  ranked.resize(ranked.size() / 8 + 1);
  for (const auto& [before, entry] : ranked) {
    // One that has just lost a neighbour is worth more now, and stays.
    if (worth(entry) <= before) kept_.erase(entry);
  }
}

}  // namespace everett::multiverse
