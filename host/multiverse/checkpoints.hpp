#pragma once

#include <map>

#include "host/multiverse/snapshot.hpp"
#include "host/multiverse/tree.hpp"

namespace everett::multiverse {

// Snapshots to replay from: a cache under a memory budget. The root's is always there.
class Checkpoints {
 public:
  struct Found {
    Node node;
    const Snapshot& snapshot;  // valid until the next change
  };

  Checkpoints(const Tree& tree, size_t budget) : tree_(tree), budget_(budget) {}

  // Thins the others if need be, least of all those near this one.
  void add(Node node, const Snapshot& snapshot);
  void keep_only_root();
  // The deepest one on the path to `node`, which may be `node` itself.
  Found nearest(Node node) const;

  size_t count() const { return kept_.size(); }
  size_t bytes() const;

 private:
  using Key = std::pair<uint32_t, Depth>;
  void thin(Node focus);

  const Tree& tree_;
  size_t budget_;
  std::map<Key, Snapshot> kept_;
  size_t foreign_bytes_ = BlockTree::live_bytes();  // of other debuggers in this process
};

}  // namespace everett::multiverse
