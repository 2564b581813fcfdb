// Modules from binaryen's fuzzer must give the same results, traps and memory as in Node.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <fstream>
#include <random>
#include <sstream>

#include "device/wasm/numeric.hpp"
#include "tests/wasm/subject.hpp"

namespace everett::wasm::testing {
namespace {

// Reference types are left out: with them, binaryen 108 writes modules that are not valid.
void generate_module(uint32_t seed, const std::filesystem::path& path) {
  std::mt19937 random(seed);
  std::string noise(4000 + random() % 20'000, '\0');
  std::ranges::generate(noise, std::ref(random));
  std::ofstream(path) << noise;
  run_tool({"sh", "-c", R"(exec "$0" "$@" 2>/dev/null)", "wasm-opt", path, "-ttf", "--denan",
            "--enable-sign-ext", "--enable-nontrapping-float-to-int", "--enable-bulk-memory",
            "--enable-multivalue", "--enable-tail-call", "--enable-mutable-globals", "-o", path});
}

std::string type_names(std::span<const ValueType> types) {
  std::string names;
  for (const ValueType type : types) {
    names += std::array{"i32 ", "i64 ", "f32 ", "f64 "}.at(0x7f - static_cast<unsigned>(type));
  }
  return names;
}

std::string value_bits(ValueType type, Slot value) {
  const bool is_nan = (type == ValueType::kF32 && std::isnan(from_slot<float>(value))) ||
                      (type == ValueType::kF64 && std::isnan(from_slot<double>(value)));
  return is_nan ? "nan" : std::to_string(value);
}

std::string trap_family(Trap trap) {
  if (trap == Trap::kMemoryOutOfBounds) return "memory";
  if (trap == Trap::kDivideByZero) return "zero";
  if (trap == Trap::kIntegerOverflow || trap == Trap::kInvalidConversion) return "range";
  if (trap >= Trap::kUndefinedElement && trap <= Trap::kIndirectCallMismatch) return "call";
  return describe(trap);
}

// What Node is to do, and what Everett did.
struct Comparison {
  std::string plan;
  std::vector<std::string> transcript;

  void call(Machine& machine, const Export& function) {
    const Module& module = machine.module();
    const FunctionType type = module.function_type(function.index);
    plan += fmt::format("call\t{}\t{}\t{}\n", function.name, type_names(type.parameters),
                        type_names(type.results));
    machine.begin_call(function.index, {});
    while (machine.run(kNoDepthLimit) == Stop::kImport) {
      const ImportCall log = machine.pending_import().value_or(ImportCall{});
      transcript.push_back(
          "log " + value_bits(module.function_type(log.function).parameters[0], log.arguments[0]));
      machine.return_from_import({});
    }
    std::string line(function.name);
    if (machine.status() == Status::kTrapped) line += " traps: " + trap_family(machine.trap());
    for (size_t i = 0; i < machine.results().size(); ++i) {
      line += " " + value_bits(type.results[i], machine.results()[i]);
    }
    transcript.push_back(line);
  }

  void sum_memory(const Machine& machine) {
    std::vector<uint32_t> words(machine.memory_size() / sizeof(uint32_t));
    machine.read_memory(0, {reinterpret_cast<uint8_t*>(words.data()), machine.memory_size()});
    uint32_t sum = 0;
    for (const uint32_t word : words) sum = sum * 31 + word;
    plan += "memory\n";
    transcript.push_back(fmt::format("memory {}", sum));
  }

  void run_module(const std::filesystem::path& path, Backing backing) {
    const LoadedModule loaded(read_file(path));
    ASSERT_FALSE(loaded.error) << loaded.error.message;
    const MappedMemory memory(Machine::flat_arena_size(loaded.module, kHostLimits));
    Arena arena(memory.bytes());
    Machine machine;
    ASSERT_FALSE(machine.instantiate(loaded.module, kHostLimits, backing, arena));
    plan += "load\t" + path.string() + "\n";
    const std::span<const Export> exports = loaded.module.exports();
    const auto refill = std::ranges::find(exports, "hangLimitInitializer", &Export::name);
    for (const Export& item : exports) {
      if (item.kind != ExternKind::kFunction) continue;
      if (refill != exports.end()) call(machine, *refill);
      call(machine, item);
    }
    sum_memory(machine);
  }
};

TEST(Node, GivesTheSameResultsTrapsAndMemory) {
  const char* wanted = std::getenv("EVERETT_SEEDS");
  const TemporaryFolder folder;
  Comparison comparison;
  for (uint32_t seed = 0; seed < (wanted != nullptr ? std::stoul(wanted) : 40); ++seed) {
    const std::filesystem::path path = folder.path() / fmt::format("{}.wasm", seed);
    generate_module(seed, path);
    comparison.run_module(path, Backing::kFlat);
    comparison.run_module(path, Backing::kSparse);
  }
  std::ofstream(folder.path() / "plan") << comparison.plan;
  run_tool({"node", "tests/wasm/node_oracle.mjs", folder.path() / "plan", folder.path() / "seen"});

  std::istringstream seen(read_file(folder.path() / "seen"));
  unsigned runs = 0;
  std::string line;
  for (const std::string& ours : comparison.transcript) {
    std::getline(seen, line);
    ASSERT_EQ(ours, line) << "seed " << runs / 2;
    if (ours.starts_with("memory ")) ++runs;
  }
  const auto traps = std::ranges::count_if(comparison.transcript, [](const std::string& ours) {
    return ours.find("traps") != ours.npos;
  });
  fmt::print("Node: {} observations agree, {} of them traps\n", comparison.transcript.size(),
             traps);
  EXPECT_GT(traps, 0);
}

}  // namespace
}  // namespace everett::wasm::testing
