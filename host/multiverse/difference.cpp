#include "host/multiverse/difference.hpp"

#include <cstring>

#include "host/base/error.hpp"

namespace everett::multiverse {
namespace {

using Code = protocol::Operation::Code;

// Fewer equal bytes than this cost about as much to send as starting another write does.
constexpr size_t kGapBetweenWrites = 8;
constexpr uint64_t kLargestRegion = uint64_t{1} << 32;

bool is_blank(Bytes bytes) {
  return std::ranges::all_of(bytes, [](uint8_t byte) { return byte == 0; });
}

void write_changed_bytes(wasm::Region region, uint64_t offset, Bytes before, Bytes after,
                         protocol::OperationWriter& out) {
  const auto is_gap = [&](size_t at) {
    return at + kGapBetweenWrites <= after.size() &&
           std::memcmp(&before[at], &after[at], kGapBetweenWrites) == 0;
  };
  for (size_t first = 0; first < after.size();) {
    if (before[first] == after[first]) {
      first += is_gap(first) ? kGapBetweenWrites : 1;
      continue;
    }
    size_t end = first;
    while (end < after.size() && !is_gap(end)) end += kGapBetweenWrites;
    end = std::min(end, after.size());
    while (before[end - 1] == after[end - 1]) --end;
    out.write(region, offset + first, after.subspan(first, end - first));
    first = end;
  }
}

}  // namespace

void write_difference(const Snapshot& from, const Snapshot* or_from, const Snapshot& to,
                      protocol::OperationWriter& out) {
  const auto compare = [&](wasm::Region region, const BlockTree::Difference& visit) {
    const auto index = static_cast<size_t>(region);
    to.regions[index].compare(from.regions[index], visit);
    if (or_from != nullptr) to.regions[index].compare(or_from->regions[index], visit);
  };

  for (uint32_t index = 0; index < to.regions.size(); ++index) {
    const uint64_t size = to.regions[index].size();
    if (or_from != nullptr || size != from.regions[index].size()) {
      out.add({.code = Code::kResize, .region = wasm::Region{index}, .length = size});
    }
  }

  // A chip may have room for either state but not for both, so blocks are given back first.
  bool has_zeroed = false;
  compare(wasm::Region::kMemory, [&](uint64_t offset, Bytes, Bytes after) {
    if (!is_blank(after)) return;
    out.add({.code = Code::kZero,
             .region = wasm::Region::kMemory,
             .offset = offset,
             .length = after.size()});
    has_zeroed = true;
  });
  if (has_zeroed) out.add({Code::kReclaim});

  for (uint32_t index = 0; index < to.regions.size(); ++index) {
    const wasm::Region region{index};
    compare(region, [&](uint64_t offset, Bytes before, Bytes after) {
      if (region != wasm::Region::kMemory || !is_blank(after))
        write_changed_bytes(region, offset, before, after, out);
    });
  }
  out.add({Code::kCommit});
}

std::optional<Depth> StateReader::read(Bytes operations) {
  static constexpr BlockTree::Block kZeros{};
  std::optional<Depth> completed;
  protocol::Reader reader(operations);
  const auto write = [&](BlockTree& region, uint64_t offset, Bytes bytes) {
    reader.require(offset <= region.size() && bytes.size() <= region.size() - offset);
    if (reader.ok()) region.write(offset, bytes);
  };

  while (!reader.at_end()) {
    const protocol::Operation operation = protocol::read_operation(reader);
    const auto index = static_cast<size_t>(operation.region);
    reader.require(index < state_.regions.size() && operation.length <= kLargestRegion &&
                   !completed);
    if (!reader.ok()) break;
    switch (operation.code) {
      case Code::kResize:
        state_.regions[index].resize(operation.length);
        break;
      case Code::kWrite:
        write(state_.regions[index], operation.offset, operation.bytes);
        break;
      case Code::kZero:
        write(state_.regions[index], operation.offset, Bytes(kZeros).first(operation.length));
        break;
      case Code::kCell:
        world_.set(operation.cell.cell, operation.cell.value);
        break;
      case Code::kClearWorld:
        world_ = {};
        break;
      case Code::kCommit:
        if (*state_.world != world_) state_.world = std::make_shared<io::World>(world_);
        completed = Depth{operation.offset};
        break;
      default:
        reader.require(false);
    }
  }
  if (!reader.ok()) fail("the device sent a state that makes no sense");
  return completed;
}

}  // namespace everett::multiverse
