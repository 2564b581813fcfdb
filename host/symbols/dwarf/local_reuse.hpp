#pragma once

#include "host/symbols/scope.hpp"

namespace everett::symbols {

// LLVM's optimiser puts a new value in a Wasm local once the old one is dead, yet its DWARF goes on
// saying that the old variable is there. This cuts each location short where its local is written.
class LocalReuse {
 public:
  LocalReuse(const wasm::Module& module, uint32_t function, const LocationExpression& frame_base);

  // `scope_start` is where a location that has no range of its own begins to hold.
  std::vector<Declaration::Location> trusted(const std::vector<Declaration::Location>& locations,
                                             CodeOffset scope_start) const;

 private:
  struct Write {
    CodeOffset next{};
    uint32_t loop = 0;  // the innermost around it
  };
  struct Loop {
    CodeOffset body{};
    uint32_t outer = 0;
  };

  bool is_behind_fixed_parameter(const LocationExpression& expression) const;
  // From `begin`, or else from the local's first write, to where it may have been written again.
  wasm::CodeRange life(uint64_t local, CodeOffset begin, bool is_set) const;
  wasm::CodeRange life(std::span<const Operation> piece, CodeOffset begin) const;

  size_t parameter_count_;
  std::map<uint64_t, std::vector<Write>> writes_;
  std::vector<Loop> loops_{1};  // the first stands for none
  CodeOffset frame_end_ = kEverywhere.end;
};

}  // namespace everett::symbols
