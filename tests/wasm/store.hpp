#pragma once

#include <map>
#include <memory>

#include "tests/wasm/subject.hpp"

namespace everett::wasm::testing {

// Links modules to each other, which the specification's scripts need and Everett does not. Each
// machine has its own copy of a shared memory, table or global, brought up to date before it runs.
class Store {
 public:
  struct Instance;
  struct Outcome {
    Trap trap = Trap::kNone;
    std::vector<Slot> results;
  };

  explicit Store(Backing backing);
  ~Store();

  // Loads, links and initialises a module, and runs its start function.
  LoadError instantiate(std::string binary, Instance*& instance);
  void publish(const std::string& name, Instance& instance) { published_[name] = &instance; }
  static Outcome invoke(Instance& instance, std::string_view name, std::span<const Slot> arguments);
  static Slot global(Instance& instance, std::string_view name);

 private:
  bool link(Instance& instance, const Import& import, Limits& limits);

  Backing backing_;
  std::vector<std::unique_ptr<Instance>> instances_;
  std::map<std::string, Instance*, std::less<>> published_;
};

}  // namespace everett::wasm::testing
