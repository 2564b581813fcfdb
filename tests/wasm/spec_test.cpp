// The WebAssembly 2.0 core test suite, from ../shared/spec-tests.

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "host/base/error.hpp"
#include "tests/wasm/store.hpp"

namespace everett::wasm::testing {
namespace {

using Json = nlohmann::json;

constexpr unsigned kBinaryAssertions = 26'028;
constexpr const char* kScriptFolder = "../shared/spec-tests";

constexpr const char* kSpectestModule = R"((module
  (func (export "print")) (func (export "print_i32") (param i32))
  (func (export "print_i64") (param i64)) (func (export "print_f32") (param f32))
  (func (export "print_f64") (param f64)) (func (export "print_i32_f32") (param i32 f32))
  (func (export "print_f64_f64") (param f64 f64))
  (global (export "global_i32") i32 (i32.const 666))
  (global (export "global_i64") i64 (i64.const 666))
  (global (export "global_f32") f32 (f32.const 666))
  (global (export "global_f64") f64 (f64.const 666))
  (table (export "table") 10 20 funcref) (memory (export "memory") 1 2)))";

// Where a script allows any NaN of a kind, Everett must give the one positive canonical NaN.
Slot script_value(const Json& value) {
  const std::string text = value.at("value");
  const std::string type = value.at("type");
  if (text == "null") return 0;
  if (text.starts_with("nan:")) return type == "f32" ? 0x7fc00000 : 0x7ff8000000000000;
  return std::stoull(text) + (type == "externref" ? 1 : 0);
}

std::vector<Slot> script_values(const Json& values) {
  std::vector<Slot> slots;
  for (const Json& value : values) slots.push_back(script_value(value));
  return slots;
}

class Script {
 public:
  Script(std::filesystem::path folder, Backing backing)
      : folder_(std::move(folder)), store_(backing) {
    store_.instantiate(assemble(kSpectestModule), current_);
    store_.publish("spectest", *current_);
  }

  // Throws unless the command does what the script says.
  void execute(const Json& command) {
    const std::string type = command.at("type");
    if (type == "module") {
      if (const LoadError error = load(command, current_)) fail("refused: {}", error.message);
      if (command.contains("name")) named_[command["name"]] = current_;
    } else if (type == "register") {
      store_.publish(command.at("as"), instance(command, "name"));
    } else if (command.contains("action")) {
      check_action(type, command);
    } else {
      check_refusal(type, command);
    }
  }

 private:
  LoadError load(const Json& command, Store::Instance*& loaded) {
    return store_.instantiate(read_file(folder_ / command.at("filename").get<std::string>()),
                              loaded);
  }

  Store::Instance& instance(const Json& object, const char* key) {
    return object.contains(key) ? *named_.at(object[key]) : *current_;
  }

  void check_action(const std::string& type, const Json& command) {
    const Json& action = command["action"];
    Store::Instance& target = instance(action, "module");
    const std::string field = action.at("field");
    const Store::Outcome outcome =
        action.at("type") == "get" ? Store::Outcome{Trap::kNone, {Store::global(target, field)}}
                                   : Store::invoke(target, field, script_values(action.at("args")));
    const std::string expected_trap = command.value("text", describe(Trap::kNone));
    if (!expected_trap.starts_with(describe(outcome.trap))) {
      fail("expected {}, got {}", expected_trap, describe(outcome.trap));
    }
    if (type == "assert_return" && outcome.results != script_values(command.at("expected"))) {
      fail("expected {}, got {}", command["expected"].dump(), Json(outcome.results).dump());
    }
  }

  // One pass finds whichever of malformed and invalid comes first, and what a later proposal has
  // made legal is refused by that proposal's name.
  void check_refusal(const std::string& type, const Json& command) {
    using Kind = LoadError::Kind;
    Store::Instance* refused = nullptr;
    const LoadError error = load(command, refused);
    const std::string text = command.at("text");
    bool as_expected = error.kind == Kind::kMalformed || error.kind == Kind::kInvalid ||
                       error.kind == Kind::kUnsupported ||
                       (error.kind == Kind::kLimit && text == "too many locals");
    if (type == "assert_unlinkable") as_expected = error.kind == Kind::kUnlinkable;
    if (type == "assert_uninstantiable") {
      as_expected = error.kind == Kind::kTrap && text == error.message;
    }
    if (!as_expected) fail("expected '{}', got '{}'", text, error.message);
  }

  std::filesystem::path folder_;
  Store store_;
  Store::Instance* current_ = nullptr;
  std::map<std::string, Store::Instance*> named_;
};

unsigned count_passes(const Json& converted, const std::filesystem::path& folder, Backing backing) {
  Script script(folder, backing);
  unsigned passed = 0;
  for (const Json& command : converted.at("commands")) {
    if (command.value("module_type", "") == "text") continue;
    try {
      script.execute(command);
      if (command["type"].get<std::string>().starts_with("assert_")) ++passed;
    } catch (const Error& error) {
      ADD_FAILURE() << converted["source_filename"] << ":" << command["line"] << ": "
                    << error.what();
    }
  }
  return passed;
}

TEST(Specification, EveryAssertionOnBinaryModulesHoldsOnBothTiers) {
  if (!std::filesystem::is_directory(kScriptFolder)) {
    ASSERT_EQ(std::getenv("CI"), nullptr) << kScriptFolder << " is missing";
    GTEST_SKIP() << kScriptFolder << " is missing";
  }
  const TemporaryFolder folder;
  const std::filesystem::path converted_path = folder.path() / "script.json";
  unsigned fast = 0;
  unsigned in_place = 0;
  for (const auto& file : std::filesystem::directory_iterator(kScriptFolder)) {
    if (file.path().extension() != ".wast") continue;
    run_tool({"wast2json", file.path(), "-o", converted_path});
    const Json converted = Json::parse(read_file(converted_path));
    fast += count_passes(converted, folder.path(), Backing::kFlat);
    in_place += count_passes(converted, folder.path(), Backing::kSparse);
  }
  fmt::print(
      "Specification: of {} assertions, {} pass on the fast tier with flat memory, and {} in place "
      "with sparse memory\n",
      kBinaryAssertions, fast, in_place);
  EXPECT_EQ(fast, kBinaryAssertions);
  EXPECT_EQ(in_place, kBinaryAssertions);
}

}  // namespace
}  // namespace everett::wasm::testing
