// Choosing what the program reads, and when it is interrupted.

#include "host/base/text.hpp"
#include "host/cli/commands/command.hpp"
#include "host/cli/describe.hpp"

namespace everett::cli {
namespace {

using debugger::Mock;

bool is_variable(Session& session, std::string_view expression) {
  try {
    session.debugger.symbols().evaluate(session.state(), session.view.frame, expression);
    return true;
  } catch (const Error&) {
    return false;
  }
}

io::Call input_to_assign(Session& session, std::string_view text) {
  try {
    return session.debugger.environment().parse_input(text);
  } catch (const Error&) {
    const std::string_view first = Words(text).first();
    if (first != "var" && first != "variable" && !is_variable(session, text)) throw;
  }
  fail(
      "only inputs can be given a value: writing a variable would make a state that no run "
      "reaches. Go back to the input that it came from, and 'mock' that");
}

Mock take_assignment(Session& session, Words& arguments) {
  const std::string_view text = arguments.take_all();
  const size_t sign = text.find('=');
  if (sign == std::string_view::npos)
    fail("say NAME(ARGS) = VALUE, as in 'chip_analog_read(0) = 300'");
  const io::Call input = input_to_assign(session, trim(text.substr(0, sign)));
  return {input, session.debugger.environment().parse_value(input, text.substr(sign + 1))};
}

Reply describe_setting(const Session& session, const Mock& setting) {
  const environment::Environment& environment = session.debugger.environment();
  const environment::PrimitiveInfo& primitive = environment.primitive(setting.call.primitive);
  Json given = Json::array();
  for (size_t index = 0; index < setting.call.count; ++index)
    given.push_back(describe_value(setting.call[index], primitive.parameters[index]));
  const std::string input = environment.format_call(setting.call);
  return {{{"input", input},
           {"name", primitive.name},
           {"args", given},
           {"value", describe_reading(session, setting.call, setting.value)}},
          fmt::format("{} = {}", input, environment.format_value(setting.call, setting.value))};
}

Reply list_settings(const Session& session, const std::vector<Mock>& settings, const char* key,
                    const char* if_none) {
  Json list = Json::array();
  std::string text;
  for (const Mock& setting : settings) {
    const Reply one = describe_setting(session, setting);
    list.push_back(one.fields);
    text += one.text + "\n";
  }
  return {{{key, list}}, settings.empty() ? if_none : text};
}

Reply add_mock(Session& session, Words& arguments) {
  const Mock mock = take_assignment(session, arguments);
  session.debugger.mock(mock.call, mock.value);
  Reply reply = describe_setting(session, mock);
  reply.text.insert(0, "Mocked: ");
  return reply;
}

Reply set_sensor(Session& session, Words& arguments) {
  const Mock setting = take_assignment(session, arguments);
  session.debugger.set_sensor(setting.call, setting.value);
  Reply reply = describe_setting(session, setting);
  reply.text.insert(0, "The sensor now reads: ");
  return reply;
}

Reply remove_mock(Session& session, Words& arguments) {
  const std::string_view input = arguments.take_all();
  const bool removed = session.debugger.unmock(session.debugger.environment().parse_input(input));
  return {{{"removed", removed}},
          fmt::format("{} {} mocked.", input, removed ? "is no longer" : "was not")};
}

Reply unset_sensor(Session& session, Words& arguments) {
  const std::string_view input = arguments.take_all();
  const bool removed =
      session.debugger.unset_sensor(session.debugger.environment().parse_input(input));
  return {{{"removed", removed}},
          fmt::format("{} {} set.", input, removed ? "is no longer" : "was not")};
}

Reply list_mocks(Session& session, Words&) {
  return list_settings(session, session.debugger.mocks(), "mocks", "No mocks.");
}

Reply list_sensors(Session& session, Words&) {
  return list_settings(session, session.debugger.sensors(), "sensors", "No sensor is set.");
}

Reply legal_values(Session& session, Words& arguments) {
  const environment::Environment& environment = session.debugger.environment();
  const auto input = arguments.empty() ? session.state().pending_input()
                                       : environment.parse_input(arguments.take_all());
  if (!input) fail("the next instruction reads no input: name one, or use 'next-input' first");
  const environment::Legal legal = session.state().legal_values(*input);
  Json ranges = Json::array();
  for (const io::Range& range : legal.values.ranges()) {
    ranges.push_back(Json::array({describe_reading(session, *input, range.low),
                                  describe_reading(session, *input, range.high)}));
  }
  const std::string name = environment.format_call(*input);
  return {{{"input", name}, {"ranges", ranges}, {"why", legal.why}},
          fmt::format("{}: {}{}", name,
                      ranges.empty() ? "no value" : environment.format_values(*input, legal.values),
                      legal.why.empty() ? "" : " (" + legal.why + ")")};
}

// A pin's number, pN, or the name of a part on a pin.
io::Value parse_pin(const Session& session, std::string_view text) {
  for (const environment::Part& part : session.debugger.environment().parts()) {
    if (part.name == text && part.kind == environment::Part::Kind::kButton) return part.index;
  }
  const bool is_pn = text.size() > 1 && text[0] == 'p' && text[1] >= '0' && text[1] <= '9';
  return static_cast<io::Value>(parse_count(text.substr(is_pn ? 1 : 0), "the pin", INT32_MAX));
}

Reply fire_interrupt(Session& session, Words& arguments) {
  return arrive(session, session.debugger.fire_interrupt(parse_pin(session, arguments.take_all())));
}

Reply hold_interrupts(Session& session, Words& arguments) {
  if (!arguments.empty()) {
    const std::string_view choice = arguments.take_all();
    if (choice != "hold" && choice != "allow") fail("say 'hold' or 'allow', not '{}'", choice);
    session.debugger.hold_interrupts(choice == "hold");
  }
  const bool held = session.debugger.holds_interrupts();
  Json pins = Json::array();
  std::string text = held ? "Real interrupts are held back.\n" : "Real interrupts are delivered.\n";
  const io::World& world = session.state().world();
  for (uint32_t pin = 0; pin < io::kMaxPins; ++pin) {
    constexpr std::array kEdges{"none", "change", "falling", "rising"};
    if (world.edge(pin) == io::Edge::kNone) continue;
    const char* edge = kEdges.at(static_cast<size_t>(world.edge(pin)));
    pins.push_back({{"pin", pin}, {"edge", edge}});
    text += fmt::format("Pin {} has a handler ({}).\n", pin, edge);
  }
  return {{{"held", held}, {"subscriptions", pins}}, text};
}

Reply set_speed(Session& session, Words& arguments) {
  if (!arguments.empty())
    session.debugger.set_speed(parse_amount(arguments.take_all(), "the speed"));
  const double speed = session.debugger.speed();
  return {{{"speed", speed}},
          speed == 0 ? "Delays take no time." : fmt::format("Delays run at {}x real time.", speed)};
}

}  // namespace

CommandGroup input_commands() {
  using enum Takes;
  using enum Trait;
  static constexpr Command kCommands[]{
      {"mock", "NAME(ARGS) = VALUE", kInput, kNone, add_mock,
       "answer this input with VALUE from now on",
       "For example 'mock chip_analog_read(0) = 300', or by a part's name, 'mock light = 300'.\n"
       "The value must be legal here. The sensor is not asked."},
      {"unmock", "NAME(ARGS)", kInput, kNone, remove_mock, "ask the sensor again"},
      {"mocks", "", kNothing, kNone, list_mocks, "list the mocks"},
      {"set", "NAME(ARGS) = VALUE", kInput, kNone, set_sensor,
       "what the simulated sensor really reads",
       "Changing a pin that has a handler raises its interrupt."},
      {"unset", "NAME(ARGS)", kInput, kNone, unset_sensor, "take back a 'set'"},
      {"sensors", "", kNothing, kNone, list_sensors, "list the sensors that are set"},
      {"legal", "[NAME(ARGS)]", kInput, kLooks, legal_values,
       "the values that an input can have here"},
      {"interrupt fire", "PIN", kNothing, kNone, fire_interrupt, "deliver this pin's interrupt now",
       "It forks the tree, and stops at the start of the handler."},
      {"interrupts", "[hold|allow]", kWords, kNone, hold_interrupts,
       "hold real interrupts back; list the handlers"},
      {"speed", "[X]", kNothing, kNone, set_speed, "of simulated delays: 1 is real time, 0 none"},
  };
  return {"Inputs", kCommands};
}

}  // namespace everett::cli
