#pragma once

#include "boards/simulator/simulated_board.hpp"
#include "host/environment/environment.hpp"

namespace everett::environment {

// What the simulator's sensors read: the value that the user set, else the board file's signal,
// else a seeded random value, else the lowest; and always moved to the nearest legal one. When
// rules contradict each other, read() throws.
class SimulatedInputs final : public boards::InputSource {
 public:
  struct Setting {
    io::Call call;
    io::Value value = 0;
  };

  // `environment` must outlive this.
  SimulatedInputs(const Environment& environment, const io::Capabilities& capabilities,
                  std::optional<uint64_t> seed);
  ~SimulatedInputs() override;

  void set(const io::Call& call, io::Value value);
  void unset(const io::Call& call);
  const std::vector<Setting>& settings() const;

  io::Value read(const io::Call& call, const io::World& world, uint64_t elapsed_us) override;
  bool level(uint32_t pin, const io::World& world) override;
};

}  // namespace everett::environment
