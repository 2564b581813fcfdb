#include "device/agent/guest.hpp"

namespace everett::agent {
namespace {

size_t parameter_count(const io::Primitive& row) {
  const size_t count = std::string_view(row.signatures).find(':');
  return row.signatures[0] == '*' || row.kind == io::Kind::kHalt ? 0 : count;
}

// The host has linked already. This keeps a faulty host from reaching outside the world or a call.
bool is_safe(const io::Binding& binding, const wasm::FunctionType& type) {
  const size_t count = binding.argument_count;
  if (count != type.parameters.size() || count > io::kMaxArguments || type.results.size() > 1)
    return false;
  if (binding.primitive < io::kFirstOwnPrimitive) {
    if (raw(binding.primitive) >= io::primitives().size()) return false;
    const io::Primitive& row = io::primitive_of(binding);
    if (binding.kind != row.kind || count < parameter_count(row)) return false;
    for (size_t index = 0; index < parameter_count(row); ++index) {
      if (row.signatures[index] == 'i' && type.parameters[index] != wasm::ValueType::kI32)
        return false;
    }
    return true;
  }
  const auto is_argument = [&](uint8_t index) {
    return index == io::Binding::kNoArgument || index < count;
  };
  return is_argument(binding.key_argument) && is_argument(binding.value_argument) &&
         binding.first_slot + std::max<uint32_t>(binding.slot_count, 1) <= io::kMaxOwnValues &&
         binding.range.low <= binding.range.high;
}

}  // namespace

Guest::Guest(std::span<uint8_t> memory, const protocol::LoadBegin& sizes)
    : arena_(memory),
      code_(arena_, sizes.code_size),
      bindings_(arena_, sizes.binding_count),
      arguments_(arena_, sizes.argument_count) {}

void Guest::add(Bytes code) {
  for (const uint8_t byte : code) code_.add(byte);
}
void Guest::add(const io::Binding& binding) { bindings_.add(binding); }
void Guest::add(wasm::Slot argument) { arguments_.add(argument); }

bool Guest::links(uint32_t entry) const {
  if (bindings().size() != module_.imported_function_count()) return false;
  for (uint32_t import = 0; import < bindings().size(); ++import) {
    if (!is_safe(bindings()[import], module_.function_type(import))) return false;
  }
  return entry < module_.function_count() &&
         module_.function_type(entry).parameters.size() == arguments_.filled().size();
}

wasm::LoadError Guest::finish(const protocol::LoadEnd& end, const Config& config,
                              const io::Capabilities& capabilities) {
  using enum wasm::LoadError::Kind;
  if (!code_.has_room() || !bindings_.has_room() || !arguments_.has_room()) {
    return {kNoMemory, "no room for the code"};
  }
  if (!code_.is_whole() || !bindings_.is_whole() || !arguments_.is_whole()) {
    return {kMalformed, "the upload is incomplete"};
  }
  if (!protocol::is_within(end.limits, config.limits))
    return {kLimit, "its limits are above the device's"};
  if (const auto error = module_.load(code_.filled(), arena_)) return error;
  if (!links(end.entry)) return {kUnlinkable, "the bindings do not fit the module"};
  if (const auto error = machine_.instantiate(module_, end.limits, config.backing, arena_))
    return error;
  if (const auto error = machine_.begin(end.entry, arguments_.filled())) return error;
  machine_.forget_changes();
  runtime_.emplace(machine_, world_, bindings(), capabilities);
  return {};
}

}  // namespace everett::agent
