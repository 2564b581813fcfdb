#pragma once

#include <deque>
#include <utility>

#include "device/agent/agent.hpp"
#include "host/base/mapped_memory.hpp"
#include "host/link/link.hpp"

namespace everett::link {

// An agent in this process. It runs while the host waits for a message. Nothing can be lost on the
// way, so the messages travel without frames.
class SimulatorLink final : public Link {
 public:
  // `board` must outlive the link. `program_memory` is the room for a program.
  SimulatorLink(io::Board& board, const agent::Config& config, size_t program_memory);

  void send(Bytes message) override;
  Bytes receive(std::chrono::milliseconds wait) override;
  Reconnection reconnect() override { return Reconnection::kResumed; }
  Traffic traffic() const override { return traffic_; }

 private:
  struct Queues final : protocol::Port {
    Bytes receive() override { return std::exchange(to_device, {}); }
    void send(Bytes message) override { from_device.emplace_back(message.begin(), message.end()); }
    Bytes to_device;
    std::deque<std::vector<uint8_t>> from_device;
  };

  Queues queues_;
  std::vector<uint8_t> received_;
  MappedMemory memory_;
  agent::Agent agent_;
  Traffic traffic_;
};

}  // namespace everett::link
