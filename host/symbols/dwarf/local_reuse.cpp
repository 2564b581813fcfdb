#include "host/symbols/dwarf/local_reuse.hpp"

#include <llvm/BinaryFormat/Dwarf.h>

#include <set>

#include "host/symbols/code.hpp"

namespace everett::symbols {
namespace {

// Each piece's operations, with the DW_OP_piece that ends them.
std::vector<std::span<const Operation>> split_pieces(std::span<const Operation> rest) {
  std::vector<std::span<const Operation>> pieces;
  while (!rest.empty()) {
    const auto last = std::ranges::find(rest, uint8_t{llvm::dwarf::DW_OP_piece}, &Operation::code);
    pieces.push_back(rest.first(last == rest.end() ? rest.size() : last - rest.begin() + 1));
    rest = rest.subspan(pieces.back().size());
  }
  return pieces;
}

// Splits a location wherever the life of one of its pieces begins or ends.
void add_living_parts(const Declaration::Location& location,
                      const std::vector<wasm::CodeRange>& lives,
                      std::vector<Declaration::Location>& parts) {
  const auto pieces = split_pieces(location.expression);
  std::set<CodeOffset> bounds = {location.range.end};
  for (const wasm::CodeRange life : lives) {
    for (const CodeOffset bound : {life.begin, life.end}) {
      if (bound > location.range.begin && bound < location.range.end) bounds.insert(bound);
    }
  }
  CodeOffset begin = location.range.begin;
  for (const CodeOffset end : bounds) {
    LocationExpression expression;
    for (size_t i = 0; i < pieces.size(); ++i) {
      if (contains(lives[i], begin)) {
        expression.insert(expression.end(), pieces[i].begin(), pieces[i].end());
      } else if (pieces[i].back().code == llvm::dwarf::DW_OP_piece) {
        expression.push_back(pieces[i].back());
      }
    }
    parts.push_back({{std::exchange(begin, end), end}, std::move(expression)});
  }
}

}  // namespace

LocalReuse::LocalReuse(const wasm::Module& module, uint32_t function,
                       const LocationExpression& frame_base)
    : parameter_count_(module.function_type(function).parameters.size()) {
  using enum wasm::Opcode;
  std::vector<uint32_t> open = {0};  // for each open block, the innermost loop
  for_each_instruction(module, function, [&](const Located& instruction) {
    if (instruction.is(kLocalSet, kLocalTee))
      writes_[instruction.first].push_back({instruction.next, open.back()});
    if (instruction.is(kLoop)) loops_.push_back({instruction.next, open.back()});
    if (instruction.is(kBlock, kLoop, kIf))
      open.push_back(instruction.is(kLoop) ? loops_.size() - 1 : open.back());
    if (instruction.is(kEnd)) open.pop_back();
  });
  if (!frame_base.empty() && is_wasm_local(frame_base[0]))
    frame_end_ = life(frame_base[0].second, {}, false).end;
}

wasm::CodeRange LocalReuse::life(uint64_t local, CodeOffset begin, bool is_set) const {
  wasm::CodeRange range = kEverywhere;
  const auto found = writes_.find(local);
  if (found == writes_.end()) return range;
  const std::vector<Write>& writes = found->second;
  if (!is_set && begin < writes[0].next) range.begin = begin = writes[0].next;
  const auto write = std::ranges::upper_bound(writes, begin, {}, &Write::next);
  if (write == writes.end()) return range;
  range.end = write->next;
  // A write late in a loop has happened when its next round begins.
  for (uint32_t loop = write->loop; loops_[loop].body > begin; loop = loops_[loop].outer)
    range.end = loops_[loop].body;
  return range;
}

wasm::CodeRange LocalReuse::life(std::span<const Operation> piece, CodeOffset begin) const {
  wasm::CodeRange range = kEverywhere;
  for (const Operation& operation : piece) {
    if (operation.code == llvm::dwarf::DW_OP_fbreg) range.end = std::min(range.end, frame_end_);
    if (!is_wasm_local(operation)) continue;
    const wasm::CodeRange own = life(operation.second, begin, operation.second < parameter_count_);
    range = {std::max(range.begin, own.begin), std::min(range.end, own.end)};
  }
  return range;
}

bool LocalReuse::is_behind_fixed_parameter(const LocationExpression& expression) const {
  return expression.size() == 1 && is_wasm_local(expression[0]) &&
         expression[0].second < parameter_count_ && !writes_.contains(expression[0].second);
}

std::vector<Declaration::Location> LocalReuse::trusted(
    const std::vector<Declaration::Location>& locations, CodeOffset scope_start) const {
  // A struct that is passed or returned by value lives in the caller's memory for the whole call.
  // LLVM says so only up to the first branch, even at -O0.
  if (locations.size() == 1 && is_behind_fixed_parameter(locations[0].expression))
    return {{{locations[0].range.begin, kEverywhere.end}, locations[0].expression}};

  // A list starts a new entry when any piece moves. The others go on with the life that they had.
  struct Stay {
    std::span<const Operation> piece;
    CodeOffset begin{};
    CodeOffset end{};
  };
  std::map<uint64_t, Stay> stays;  // by the piece's offset in the variable
  std::vector<Declaration::Location> parts;
  for (const Declaration::Location& location : locations) {
    const CodeOffset begin =
        location.range.end == kEverywhere.end ? scope_start : location.range.begin;
    std::vector<wasm::CodeRange> lives;
    uint64_t offset = 0;
    for (const std::span<const Operation> piece : split_pieces(location.expression)) {
      Stay& stay = stays[offset];
      const bool goes_on = stay.end == begin && std::ranges::equal(stay.piece, piece);
      stay = {piece, goes_on ? stay.begin : begin, location.range.end};
      lives.push_back(life(piece, stay.begin));
      offset += piece.back().first;
    }
    add_living_parts(location, lives, parts);
  }
  return parts;
}

}  // namespace everett::symbols
