#pragma once

#include "host/link/device.hpp"
#include "host/multiverse/difference.hpp"
#include "host/multiverse/tree.hpp"

namespace everett::multiverse {

// One move of the device, sent in as few batches as it fits in. Once the device has stopped short,
// whatever else is asked for is dropped.
class Journey final : private protocol::OperationWriter::Sink {
 public:
  // All three must outlive the journey.
  Journey(link::Device& device, link::Device::Listener& listener, const Tree& tree, Node start);

  void load(const Snapshot& from, const Snapshot* or_from, const Snapshot& to);
  // Each output after `join`, newest first, never merged. `world` is the one at `join`.
  void undo(Depth join, io::World world);
  void redo(Depth join, Node target);
  void set_clock(const io::World& from, const io::World& to);
  void set_world(const io::World& world) { out_.write_world(world); }
  void add(const protocol::Operation& operation) { out_.add(operation); }
  // The device's last word: kDone, or why it stopped short.
  protocol::Stopped finish();
  // Stops before the next batch.
  void cancel() { is_cancelled_ = true; }
  // After the link was lost and resumed: learns how far the device got.
  void collect_reply();

  // A node with the outputs that the hardware is known to have.
  Node position() const { return position_; }
  uint64_t effects_done() const { return effects_done_; }
  // The output that failed, if it was being undone.
  const std::optional<io::Call>& failed_undo() const { return failed_undo_; }
  const std::optional<io::Call>& failed_call() const { return failed_call_; }

 private:
  struct Effect {
    io::Call call;
    bool is_undo = false;
    Node side;      // the end of the path that it lies on
    Depth landing;  // where on that path the hardware is once it is done
  };

  bool has_stopped() const { return reply_.why != protocol::Stopped::Why::kDone; }
  void undo_stretch(Depth after, Depth last, io::World& world);
  void add_effect(const Effect& effect);
  void deliver(protocol::Writer& message) override;
  void await_reply();

  link::Device& device_;
  link::Device::Listener& listener_;
  const Tree& tree_;
  protocol::OperationWriter out_;
  Node start_;
  Node position_;
  std::vector<Effect> batch_;
  protocol::Stopped reply_;
  uint64_t effects_done_ = 0;
  std::optional<io::Call> failed_undo_;
  std::optional<io::Call> failed_call_;
  bool is_last_batch_ = false;
  bool is_cancelled_ = false;
  bool awaits_reply_ = false;
};

}  // namespace everett::multiverse
