#pragma once

#include "host/multiverse/snapshot.hpp"
#include "host/program/instance.hpp"

namespace everett::multiverse {

// An instance whose state can be saved and put back, at a cost that follows the bytes changed.
class Replica : public program::Instance {
 public:
  Replica(const program::Program& program, const protocol::Profile& profile);

  const Snapshot& capture();  // valid until the next capture or restore
  // Takes a snapshot of any replica of the same program and profile. Throws if it is no state of
  // this program; the replica must then be restored again.
  void restore(const Snapshot& snapshot);

 private:
  Snapshot base_;  // the state as of the machine's last forget_changes()
};

}  // namespace everett::multiverse
