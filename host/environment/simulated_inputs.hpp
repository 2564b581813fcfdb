#pragma once

#include "boards/simulator/simulated_board.hpp"
#include "host/environment/model.hpp"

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

  // What read() would give now, using nothing up. Empty if that is random, a clock's, or no value.
  std::optional<io::Value> foresee(const io::Call& call, const io::World& world) const;

  io::Value read(const io::Call& call, const io::World& world, uint64_t elapsed_us) override;
  bool level(uint32_t pin, const io::World& world) override;

 private:
  const Setting* find_setting(const io::Call& call) const;
  bool is_clock(const io::Call& call) const;
  io::Value play(const Signal& signal, const io::Call& call, io::Value clock_us);
  io::Value random_in(io::Range range, wasm::ValueType type);
  io::Value random_in(const ValueSet& values, wasm::ValueType type);
  uint64_t random();

  const Model& model_;
  io::Capabilities capabilities_;
  bool is_seeded_;
  uint64_t random_state_;
  std::vector<Setting> settings_;
  std::map<io::Call, uint64_t, CallOrder> reads_;  // of sequences
  std::vector<io::Value> clock_units_us_;          // by built-in primitive; 0 unless it is a clock
  io::PrimitiveId digital_read_;
};

}  // namespace everett::environment
