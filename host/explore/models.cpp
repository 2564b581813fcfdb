#include "host/explore/models.hpp"

#include <map>
#include <vector>

namespace everett::explore {
namespace {

std::vector<Model> models_by_id() {
  using enum Effect;
  const std::map<std::string_view, Model> by_name = {
      {"chip_digital_read", {"i"}},
      {"chip_analog_read", {"i"}},
      {"color_sensor", {"i"}},
      {"nxt_touch_sensor", {"i"}},
      {"ev3_touch_sensor", {"i"}},
      {"millis", {"", kReadsMilliseconds}},
      {"micros", {"", kReadsMicroseconds}},
      {"chip_pin_mode", {"ii"}},
      {"chip_digital_write", {"i.", kSetsLevel}},
      {"chip_analog_write", {"id"}},
      {"chip_ledc_setup", {"ipi"}},
      {"chip_ledc_attach_pin", {"ii"}},
      {"chip_ledc_set_duty", {"inp"}},
      {"drive_motor_degrees", {"i..", kTurnsMotor}},
      {"setup_uart_sensor", {"ii"}},
      {"tone", {"n", kSetsTone}},
      {"noTone", {"", kSetsTone}},
      {"set_pixel_color", {"i..."}},
      {"print_int", {"."}},
      {"print_string", {"..", kPrintsRange}},
      {"chip_delay", {".", kWaitsMilliseconds}},
      {"chip_delay_us", {".", kWaitsMicroseconds}},
      {"abort", {"...."}},
      {"subscribe_interrupt", {"i?i"}},
      {"unsubscribe_interrupt", {"i"}},
      {"drive_motor", {"i."}},
      {"drive_motor_ms", {"i..", kWaitsMilliseconds}},
      {"stop_motor", {"i"}},
      {"fd_write", {"", kWritesVectors}},
      {"proc_exit", {"."}},
      {"clock_time_get", {"..", kStoresTime}},
      {"random_get", {"", kStoresRandom}},
      {"args_sizes_get", {"", kStoresCounts}},
      {"environ_sizes_get", {"", kStoresCounts}},
      {"*", {"............"}},
  };
  std::vector<Model> models;
  for (const io::Primitive& row : io::primitives()) {
    const std::string_view names = row.names;
    const auto known = by_name.find(names.substr(0, names.find(' ')));
    models.push_back(known != by_name.end() ? known->second : Model{});
  }
  return models;
}

bool is_own(const io::Binding& binding) { return binding.primitive >= io::kFirstOwnPrimitive; }

}  // namespace

Model model_of(const io::Binding& binding) {
  static const std::vector<Model> models = models_by_id();
  if (!is_own(binding)) return models[raw(binding.primitive)];
  return {"", binding.kind == io::Kind::kInput ? Effect::kNone : Effect::kSetsOwnValue};
}

Role role_of(const io::Binding& binding, size_t argument) {
  const Model model = model_of(binding);
  if (model.effect == Effect::kSetsOwnValue) {
    return argument == binding.key_argument ? Role::kIndex : Role::kAny;
  }
  return argument < model.roles.size() ? static_cast<Role>(model.roles[argument]) : Role::kUnknown;
}

}  // namespace everett::explore
