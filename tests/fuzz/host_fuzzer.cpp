// The protocol from device to host: a real agent's messages, some of them changed or replaced.

#include "host/multiverse/multiverse.hpp"
#include "tests/fuzz/subject.hpp"

namespace {

using namespace everett;

class LyingLink final : public link::Link {
 public:
  LyingLink(io::Board& board, Bytes lies)
      : honest_(board, testing::kFuzzedChip, testing::kFuzzedChipMemory), lies_(lies) {}

  void send(Bytes message) override { honest_.send(message); }
  Reconnection reconnect() override { return Reconnection::kRestarted; }
  link::Traffic traffic() const override { return {}; }

  // A lie that starts with an odd byte is a message of its own; any other is XORed onto a true one.
  Bytes receive(std::chrono::milliseconds /*wait*/) override {
    if (++calls_ > 2000) throw link::LinkError("the device is silent");
    if (lies_.size() > 1 && lies_[0] != 0 && lies_[1] % 2 == 1)
      return testing::take_message(lies_).subspan(1);
    const Bytes truth = honest_.receive(std::chrono::milliseconds(0));
    if (truth.empty() || lies_.empty()) return truth;
    message_.assign(truth.begin(), truth.end());
    const Bytes lie = testing::take_message(lies_);
    for (size_t index = 1; index < lie.size() && index <= message_.size(); ++index)
      message_[index - 1] ^= lie[index];
    return message_;
  }

 private:
  link::SimulatorLink honest_;
  Bytes lies_;
  std::vector<uint8_t> message_;
  int calls_ = 0;
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const debugger::Workspace& workspace = testing::fuzzed_workspace();
  debugger::Simulator simulator(workspace.environment, debugger::simulator_profile(), {});
  const multiverse::Hooks hooks;
  const std::atomic<bool> pause = false;
  try {
    link::Device device(std::make_unique<LyingLink>(simulator.board, Bytes(data, size)));
    multiverse::Multiverse world(workspace.program, device,
                                 {device.welcome().profile, {protocol::Policy::When::kEvery, 70}},
                                 hooks, pause);
    world.start();
    for (int round = 0; round < 3; ++round) {
      try {
        world.forward(100);
        world.look(world.cursor()).ending();
        world.jump(world.tree().ancestor(world.cursor(), Depth{raw(world.cursor().depth) / 2}));
        world.device_world();
      } catch (const Error&) {
        world.reconnect();
      }
    }
  } catch (const Error&) {
    // A clear refusal is the right answer.
  }
  return 0;
}
