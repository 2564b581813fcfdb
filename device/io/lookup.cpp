// Finding a primitive's row, and the rows that board files' own primitives share.

#include "device/io/primitives.hpp"

namespace everett::io {
namespace {

uint32_t own_slot(const Call& call, const Binding& binding) {
  const bool is_keyed = binding.key_argument != Binding::kNoArgument;
  return binding.first_slot + (is_keyed ? call[binding.key_argument] : 0);
}

constexpr Primitive kOwnInput{.module = "",
                              .names = "",
                              .parameters = "",
                              .signatures = "",
                              .kind = Kind::kInput,
                              .summary = "",
                              .range = [](const Context& c) { return c.binding.range; }};

constexpr Primitive kOwnOutput{
    .module = "",
    .names = "",
    .parameters = "",
    .signatures = "",
    .kind = Kind::kOutput,
    .summary = "",
    .check =
        [](const Context& c) {
          const uint8_t key = c.binding.key_argument;
          const bool fits = key == Binding::kNoArgument ||
                            (c.call[key] >= 0 && c.call[key] < c.binding.slot_count);
          return fits ? Refusal::kNone : Refusal::kBadKey;
        },
    .apply =
        [](WorldEdit edit, const Call& call, const Binding& binding, Value) {
          const uint32_t slot = own_slot(call, binding);
          const bool counts = binding.value_argument == Binding::kNoArgument;
          const auto calls = static_cast<uint64_t>(edit.world().own_value(slot));
          edit.set_wide(kOwnValue[2 * slot],
                        counts ? static_cast<Value>(calls + 1) : call[binding.value_argument]);
        },
    .drive =
        [](Board& board, const Call& call, const Binding& binding, const World& world) {
          const uint32_t slot = own_slot(call, binding);
          board.set_own_value(slot, world.own_value(slot));
        }};

bool has_word(std::string_view words, std::string_view word) {
  while (!words.empty()) {
    const size_t length = std::min(words.find(' '), words.size());
    if (std::string_view(words.data(), length) == word) return true;
    words.remove_prefix(std::min(length + 1, words.size()));
  }
  return false;
}

}  // namespace

const Primitive& primitive_of(const Binding& binding) {
  if (binding.primitive < kFirstOwnPrimitive) return primitives()[raw(binding.primitive)];
  return binding.kind == Kind::kInput ? kOwnInput : kOwnOutput;
}

bool can_serve(const Call& call, const Binding& binding, const Capabilities& capabilities) {
  static constexpr World kUntouched;
  const Primitive& row = primitive_of(binding);
  const auto is_i32 = [](Value value) { return value == static_cast<int32_t>(value); };
  for (size_t index = 0; index < call.count && row.signatures[index] == 'i'; ++index) {
    if (!is_i32(call[index])) return false;
  }
  return call.count == binding.argument_count &&
         (row.check == nullptr ||
          row.check({call, binding, kUntouched, capabilities, nullptr}) == Refusal::kNone);
}

std::optional<PrimitiveId> find_primitive(std::string_view module, std::string_view name) {
  for (const std::string_view wanted : {name, std::string_view("*")}) {
    for (size_t id = 0; id < primitives().size(); ++id) {
      const Primitive& row = primitives()[id];
      if (module == row.module && has_word(row.names, wanted)) return static_cast<PrimitiveId>(id);
    }
  }
  return std::nullopt;
}

}  // namespace everett::io
