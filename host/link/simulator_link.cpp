#include "host/link/simulator_link.hpp"

#include <thread>

namespace everett::link {
namespace {

size_t agent_buffer_bytes(const agent::Config& config) {
  return 2 * config.message_size + config.max_mocks * sizeof(protocol::Mock) +
         config.max_breakpoints * sizeof(CodeOffset) + 2 * alignof(std::max_align_t);
}

}  // namespace

SimulatorLink::SimulatorLink(io::Board& board, const agent::Config& config, size_t program_memory)
    : memory_(agent_buffer_bytes(config) + program_memory),
      agent_(board, queues_, config, memory_.bytes()) {}

void SimulatorLink::send(Bytes message) {
  traffic_.bytes_to_device += message.size();
  queues_.to_device = message;
  agent_.poll();
}

Bytes SimulatorLink::receive(std::chrono::milliseconds wait) {
  if (queues_.from_device.empty() && !agent_.poll()) {
    // In a delay. Short naps keep it close to its true length.
    std::this_thread::sleep_for(
        std::min<std::chrono::microseconds>(wait, std::chrono::microseconds(200)));
  }
  if (queues_.from_device.empty()) return {};
  received_ = std::move(queues_.from_device.front());
  queues_.from_device.pop_front();
  traffic_.bytes_from_device += received_.size();
  return received_;
}

}  // namespace everett::link
