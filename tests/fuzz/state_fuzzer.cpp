// The state encoding: any difference from a real state is either refused or safe to run.

#include "host/multiverse/difference.hpp"
#include "host/multiverse/replica.hpp"
#include "tests/fuzz/subject.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace everett;
  multiverse::Replica state(testing::fuzzed_workspace().program,
                            {testing::kFuzzedChip.limits, io::kEveryCapability});
  const auto run = [&](uint64_t steps) {
    const Depth limit = state.machine().depth() + steps;
    while (const auto input = state.run_to_input(limit)) {
      if (state.machine().depth() >= limit) break;
      state.runtime().complete(*input, state.runtime().range(*input).low);
    }
  };
  if (size == 0) return 0;
  run(data[0]);

  multiverse::StateReader reader;
  reader.rebase(state.capture());
  try {
    reader.read({data + 1, size - 1});
    state.restore({reader.state().regions, state.capture().world});
  } catch (const Error&) {
    return 0;
  }
  run(500);
  state.ending();
  state.runtime().digest();
  return 0;
}
