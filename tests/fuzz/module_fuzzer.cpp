// Loads the input as a module. If it is one, runs its functions on both tiers, which must agree,
// and then runs on from damaged states, which must be refused or safe.

#include <algorithm>
#include <cstdlib>
#include <random>
#include <vector>

#include "device/wasm/machine.hpp"
#include "host/base/mapped_memory.hpp"

namespace {

using namespace everett;
using namespace everett::wasm;

constexpr Limits kFuzzLimits{
    .memory_pages = 2, .table_elements = 64, .stack_slots = 256, .call_depth = 16};
constexpr uint32_t kFunctionsToRun = 8;
constexpr uint64_t kStepsPerRun = 1500;

struct FuzzedMachine : Machine {
  FuzzedMachine(const Module& module, Backing backing)
      : mapped(flat_arena_size(module, kFuzzLimits)),
        arena(mapped.bytes()),
        error(instantiate(module, kFuzzLimits, backing, arena)) {}

  void run_for(uint64_t steps) {
    const Depth limit = depth() + steps;
    while (run(limit) == Stop::kImport) return_from_import({});
  }

  bool damage(Region region, uint32_t place, uint8_t change) {
    if (region_size(region) == 0) return resize_region(region, change) && finish_restore();
    uint8_t byte = 0;
    read_region(region, place % region_size(region), {&byte, 1});
    byte += change;
    return write_region(region, place % region_size(region), {&byte, 1}) && finish_restore();
  }

  MappedMemory mapped;
  Arena arena;
  LoadError error;
};

void require(bool condition) {
  if (!condition) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const MappedMemory memory(Module::arena_size(size));
  Arena arena(memory.bytes());
  Module module;
  if (const LoadError error = module.load({data, size}, arena)) {
    require(error.kind != LoadError::Kind::kNoMemory);
    return 0;
  }
  FuzzedMachine fast(module, Backing::kFlat);
  FuzzedMachine plain(module, Backing::kSparse);
  require(fast.error.kind == plain.error.kind);
  if (fast.error) return 0;

  std::minstd_rand random(size);
  for (uint32_t entry = 0; entry < std::min(module.function_count(), kFunctionsToRun); ++entry) {
    if (fast.begin(entry, {}) || plain.begin(entry, {})) continue;
    for (const uint64_t steps : {random() % 16, kStepsPerRun}) {
      fast.run_for(steps);
      plain.run_for(steps);
      require(fast.digest() == plain.digest());
      require(plain.finish_restore());
      // A value of the wrong type is safe, but the tiers may then differ, so slots are left alone.
      const Region region = random() % 2 == 0 ? Region::kControl : Region::kFrames;
      const auto place = static_cast<uint32_t>(random());
      const auto change = static_cast<uint8_t>(random() % 9 - 4);
      const bool accepted = fast.damage(region, place, change);
      require(accepted == plain.damage(region, place, change));
      if (accepted && region == Region::kFrames && change != 0) {
        fast.run_for(kStepsPerRun);
        plain.run_for(kStepsPerRun);
        return 0;
      }
      if (!accepted) break;
    }
  }
  return 0;
}
