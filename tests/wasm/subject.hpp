#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "device/wasm/machine.hpp"
#include "host/base/mapped_memory.hpp"

namespace everett::wasm::testing {

// The binary of a module in the text format, with every proposal on and no validation.
std::string assemble(const std::string& text);
std::string read_file(const std::filesystem::path& path);

struct LoadedModule {
  explicit LoadedModule(std::string bytes);
  std::optional<uint32_t> find_export(std::string_view name, ExternKind kind) const;

  std::string binary;
  MappedMemory memory;
  Module module;
  LoadError error;
};

using Regions = std::vector<std::vector<uint8_t>>;

// A machine that stands at the start of the export "main". Throws if it cannot.
class Subject : public Machine {
 public:
  Subject(const LoadedModule& loaded, Backing backing, const Limits& limits = kHostLimits,
          size_t arena_size = 0);

  Regions capture() const;
  bool restore(const Regions& regions);
  // Runs to `limit`, answering each import with a value that follows from the depth.
  Stop advance(Depth limit);

 private:
  MappedMemory mapped_;
  Arena own_arena_;
};

// A new folder that is removed with its contents.
class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

// Runs a program from the PATH, with no shell. Throws unless it succeeds.
void run_tool(const std::vector<std::string>& arguments);

}  // namespace everett::wasm::testing
