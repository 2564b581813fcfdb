#include "device/protocol/state_encoding.hpp"

namespace everett::protocol {
namespace {

using Code = Operation::Code;

// A kWrite's fields before its bytes, and a kReply after them.
constexpr size_t kWriteOverhead = 1 + 5 + 5 + 3 + 1;

// Most blocks of a small program are nearly empty, so the zeros at their ends are left out.
void write_block(wasm::Region region, uint64_t offset, Bytes block, OperationWriter& out) {
  size_t first = 0;
  size_t end = block.size();
  while (first < end && block[first] == 0) ++first;
  while (first < end && block[end - 1] == 0) --end;
  if (block.size() - (end - first) < kWriteOverhead) return out.write(region, offset, block);
  out.add({.code = Code::kZero, .region = region, .offset = offset, .length = block.size()});
  out.write(region, offset + first, block.subspan(first, end - first));
}

}  // namespace

Operation read_operation(Reader& reader) {
  auto operation = reader.read<Operation>();
  reader.require(operation.code <= Code::kReply && raw(operation.cell.cell) < io::kCellCount);
  reader.require(operation.code != Code::kZero || operation.length <= wasm::kBlockSize);
  return operation;
}

OperationWriter::OperationWriter(Type type, std::span<uint8_t> buffer, Sink& sink)
    : message_(buffer), sink_(sink) {
  message_(type);
}

void OperationWriter::add(const Operation& operation) {
  const size_t start = message_.size();
  message_(operation);
  if (!message_.overflowed() && message_.room() > 0) return;
  message_.rewind(start);
  flush();
  message_(operation);
}

void OperationWriter::write(wasm::Region region, uint64_t offset, Bytes bytes) {
  while (!bytes.empty()) {
    if (message_.room() < 2 * kWriteOverhead) flush();
    const Bytes piece = bytes.first(std::min(bytes.size(), message_.room() - kWriteOverhead));
    message_(Code::kWrite, region, offset, piece);
    offset += piece.size();
    bytes = bytes.subspan(piece.size());
  }
}

void OperationWriter::write_world(const io::World& world) {
  add({Code::kClearWorld});
  for (uint16_t index = 0; index < io::kCellCount; ++index) {
    const io::Cell cell{index};
    if (world[cell] != 0) add({.code = Code::kCell, .cell = {cell, world[cell]}});
  }
}

void OperationWriter::flush() {
  sink_.deliver(message_);
  message_.rewind(1);
}

void write_changes(const wasm::Machine& machine, const io::World& world, OperationWriter& out) {
  std::array<uint8_t, wasm::kBlockSize> buffer;
  for (uint32_t index = 0; index < machine.region_count(); ++index) {
    const wasm::Region region{index};
    const uint64_t size = machine.region_size(region);
    out.add({.code = Code::kResize, .region = region, .length = size});
    for (auto block = machine.next_changed_block(region, 0); block;
         block = machine.next_changed_block(region, *block + 1)) {
      const uint64_t offset = uint64_t{*block} * wasm::kBlockSize;
      const auto bytes = std::span(buffer).first(std::min<uint64_t>(buffer.size(), size - offset));
      machine.read_region(region, offset, bytes);
      write_block(region, offset, bytes, out);
    }
  }
  out.write_world(world);
  out.add({.code = Code::kCommit, .offset = raw(machine.depth())});
}

}  // namespace everett::protocol
