// What a recording keeps, what it survives, and what is refused.

#include <fcntl.h>
#include <unistd.h>

#include <set>
#include <sstream>

#include "host/recording/export.hpp"
#include "tests/support/on_simulator.hpp"
#include "tests/support/random_program.hpp"

namespace {

// Called before each write to a file, and again with half of it done. False means a full disk.
std::function<bool(int descriptor, off_t end)> before_write;

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): the linker's names
extern "C" ssize_t __real_pwrite(int descriptor, const void* bytes, size_t count, off_t offset);
extern "C" ssize_t __wrap_pwrite(int descriptor, const void* bytes, size_t count, off_t offset) {
  constexpr size_t kMostAtOnce = 3000;  // less than a page, so that pages are torn
  if (before_write) count = std::min(count, kMostAtOnce);
  if (before_write && !before_write(descriptor, offset + static_cast<off_t>(count))) {
    errno = ENOSPC;
    return -1;
  }
  return __real_pwrite(descriptor, bytes, count, offset);
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

namespace everett::testing {
namespace {

using debugger::Debugger;

std::string contents(const std::string& path) { return Files().read(path); }

// All that a user can see of the history and of what they set up.
std::string account_of(Debugger& debugger) {
  std::ostringstream out;
  recording::write_dot(out, debugger.program(), debugger.tree(), debugger.cursor(),
                       debugger.bookmarks());
  for (const multiverse::Branch& branch : debugger.tree().branches()) {
    for (auto events = branch.events.read_after(branch.fork); const auto* event = events.next();)
      out << raw(event->depth) << debugger.program().describe(*event) << event->text << '\n';
  }
  for (const auto& settings : {debugger.mocks(), debugger.sensors()}) {
    for (const auto& [call, value] : settings)
      out << debugger.environment().format_call(call) << '=' << value << ' ';
    out << '\n';
  }
  for (const debugger::Breakpoint& stop : debugger.breakpoints())
    out << stop.id << stop.is_watch << stop.place << " if " << stop.condition << '\n';
  out << debugger.digest() << debugger.outputs().console;
  return out.str();
}

class Recordings : public ::testing::Test {
 protected:
  static constexpr const char* kLogger = R"((module
    (import "env" "chip_analog_read" (func $analog (param i32) (result i32)))
    (import "env" "print_int" (func $print (param i32)))
    (global $sum (mut i32) (i32.const 0))
    (func $main (export "main")
      (loop (global.set $sum (i32.add (global.get $sum) (call $analog (i32.const 0))))
            (call $print (global.get $sum))
            (br 0)))))";

  void TearDown() override { before_write = nullptr; }

  debugger::Options logger() {
    return {.program = scratch.write("logger.wat", kLogger), .seed = 1, .recording = file};
  }
  std::string record_a_little() {
    Debugger debugger(logger(), {});
    debugger.next_io(40);
    debugger.add_bookmark("here", debugger.cursor());
    return account_of(debugger);
  }
  // Of a copy, as if it had been mailed.
  std::string account_of_bytes(const std::string& bytes) {
    Debugger debugger({.program = scratch.write("copy.everett", bytes)}, {});
    return account_of(debugger);
  }
  // A move that is slow enough is saved on its way too. This adds the file as it then is.
  multiverse::Hooks noting_saves_on_the_way(std::vector<std::string>& saved) {
    return {.on_progress = [this, &saved](const auto&) { saved.push_back(contents(file)); }};
  }
  std::string refusal(const debugger::Options& options) {
    const std::string before = contents(file);
    std::string error = error_of([&] { const Debugger debugger(options, {}); });
    EXPECT_TRUE(contents(file) == before) << "the file was changed";
    EXPECT_THAT(error, HasSubstr(file));
    return error;
  }
  std::string refusal_of(const std::string& bytes) {
    scratch.write("run.everett", bytes);
    return refusal(logger());
  }

  Scratch scratch;
  const std::string file = scratch.path("run.everett");
};

TEST_F(Recordings, KeepRandomWalksAndGoOnFromThem) {
  const ProgramFeatures features{.analog_pins = {0}, .motors = 2, .interrupt_pin = 20};
  for (uint32_t seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    std::filesystem::remove(file);
    const debugger::Options options{
        .program = scratch.write("random.wat", random_program(seed, features)), .recording = file};
    std::mt19937 random(seed);
    std::string account;
    for (int sitting = 0; sitting < 3; ++sitting) {
      Debugger debugger(options, {});
      if (sitting > 0) {
        ASSERT_EQ(account_of(debugger), account);
      }
      for (int move = 0; move < 20; ++move) random_move(debugger, random);
      account = account_of(debugger);
    }
    Debugger debugger({.program = file}, {});
    EXPECT_EQ(debugger.simulator()->hardware(),
              reference_run_to(debugger, debugger.cursor())->hardware());
  }
}

TEST_F(Recordings, HoldSourcesBoardRulesAndWhatTheUserSetUp) {
  debugger::Options options = logger();
  options.board = scratch.write("parts.toml", "[parts.light]\nkind = 'analog'\npin = 0");
  options.rules = scratch.write("dim.rules", "light < 500");
  std::string account;
  {
    Debugger debugger(options, {});
    debugger.mock(debugger.environment().parse_input("light"), 321);
    debugger.set_sensor(debugger.environment().parse_input("chip_analog_read(1)"), 9);
    debugger.remove_breakpoint(debugger.add_breakpoint("main").id);
    debugger.add_breakpoint("logger.wat:7", "sum > 600");
    debugger.add_watch("sum > 5000");
    debugger.move(Stride::kContinue, Direction::kForward);
    debugger.add_bookmark("früh", node(0, 3));
    account = account_of(debugger);
  }
  for (const std::string& path : {options.program, options.board, options.rules})
    std::filesystem::remove(path);

  Debugger debugger({.program = file}, {});
  EXPECT_EQ(account_of(debugger), account);
  EXPECT_EQ(*debugger.symbols().source_text("logger.wat"), kLogger);
  EXPECT_THAT(error_of([&] { debugger.mock(debugger.environment().parse_input("light"), 500); }),
              HasSubstr("dim.rules:1"));
  EXPECT_EQ(debugger.move(Stride::kContinue, Direction::kForward).breakpoint, 2);
  EXPECT_EQ(debugger.outputs().console, "321\n642\n");
}

TEST_F(Recordings, AreWholeAtEveryMomentOfWriting) {
  std::vector<std::string> saved;
  Debugger debugger(logger(), noting_saves_on_the_way(saved));
  for (const uint64_t calls : {3, 4000, 1}) {
    const std::string before = account_of(debugger);
    std::vector<std::string> moments;
    before_write = [&](int, off_t) {
      moments.push_back(contents(file));
      return true;
    };
    debugger.next_io(calls);
    before_write = nullptr;
    const std::string after = account_of(debugger);
    EXPECT_TRUE(account_of_bytes(contents(file)) == after);

    std::set<std::string> whole{before, after};
    for (const std::string& bytes : std::exchange(saved, {})) whole.insert(account_of_bytes(bytes));
    int old_ones = 0;
    for (const std::string& moment : moments) {
      const std::string account = account_of_bytes(moment);
      ASSERT_TRUE(whole.contains(account));
      old_ones += account == before ? 1 : 0;

      // What the dead writer left behind must not get in the way of the next.
      std::string next;
      {
        Debugger heir({.program = scratch.path("copy.everett")}, {});
        heir.next_io(2);
        next = account_of(heir);
      }
      ASSERT_TRUE(account_of_bytes(contents(scratch.path("copy.everett"))) == next);
    }
    EXPECT_GT(old_ones, 1);
    EXPECT_LT(old_ones, std::ssize(moments) - 1);
  }
}

TEST_F(Recordings, AFullDiskLosesNoAnsweredCommandAndIsMadeUpFor) {
  std::vector<std::string> saved;
  Debugger debugger(logger(), noting_saves_on_the_way(saved));
  debugger.next_io(5);
  std::string answered = account_of(debugger);
  for (const off_t room : {0, 5000, 12000}) {
    const off_t limit = std::ssize(contents(file)) + room;
    before_write = [&](int, off_t end) { return end <= limit; };
    EXPECT_THAT(error_of([&] { debugger.next_io(1000); }), HasSubstr("No space left"));
    before_write = nullptr;
    if (!saved.empty()) answered = account_of_bytes(saved.back());
    EXPECT_TRUE(account_of_bytes(contents(file)) == answered);
  }
  debugger.next_io(1);
  EXPECT_TRUE(account_of_bytes(contents(file)) == account_of(debugger));
}

TEST_F(Recordings, AFullDiskPausesARunningProgram) {
  Debugger debugger(logger(), {});
  before_write = [](int, off_t) { return false; };
  EXPECT_THAT(error_of([&] { debugger.move(Stride::kContinue, Direction::kForward); }),
              HasSubstr("No space left"));
  EXPECT_EQ(debugger.where().reason, Reason::kPause);
}

TEST_F(Recordings, ASaveThatFailsLeavesNoFile) {
  debugger::Options options = logger();
  options.recording.clear();
  Debugger debugger(options, {});
  debugger.next_io(20'000);
  for (const off_t limit : {1000, 100'000}) {
    before_write = [&](int, off_t end) { return end <= limit; };
    EXPECT_THAT(error_of([&] { debugger.record_to(file); }), HasSubstr("No space left"));
    EXPECT_FALSE(std::filesystem::exists(file));
  }
}

TEST_F(Recordings, RefuseANewerVersion) {
  record_a_little();
  std::string bytes = contents(file);
  bytes[63] = 99;  // the low byte of SQLite's user_version
  EXPECT_THAT(refusal_of(bytes), HasSubstr("format version 99"));
}

TEST_F(Recordings, RefuseOtherFiles) {
  record_a_little();
  std::string bytes = contents(file);
  bytes[68] = 0;  // in SQLite's application_id
  EXPECT_THAT(refusal_of(bytes), HasSubstr("not an Everett recording"));
  EXPECT_THAT(refusal_of("my notes"), HasSubstr("not an Everett recording"));

  Debugger debugger({.program = logger().program}, {});
  EXPECT_THAT(error_of([&] { debugger.record_to(file); }), HasSubstr("the file exists"));
  EXPECT_EQ(contents(file), "my notes");
}

TEST_F(Recordings, RefuseAnotherProgram) {
  record_a_little();
  debugger::Options options = logger();
  scratch.write("logger.wat", "(module (func (export \"main\")))");
  EXPECT_THAT(refusal(options), HasSubstr("another program"));
}

TEST_F(Recordings, RefuseOneThatIsInUse) {
  {
    const Debugger first(logger(), {});
    EXPECT_THAT(refusal(logger()), HasSubstr("in use"));
    EXPECT_THAT(refusal({.program = file}), HasSubstr("in use"));
  }
  EXPECT_EQ(Debugger({.program = file}, {}).cursor(), multiverse::kRoot);
}

TEST_F(Recordings, RefuseOneThatIsCutShort) {
  record_a_little();
  const std::string bytes = contents(file);
  for (const size_t length :
       {size_t{20}, size_t{100}, size_t{4096}, bytes.size() - 4096, bytes.size() - 1}) {
    EXPECT_THAT(refusal_of(bytes.substr(0, length)), HasSubstr("damaged")) << length;
  }
}

TEST_F(Recordings, AChangedByteIsRefusedOrMakesNoDifference) {
  const std::string account = record_a_little();
  const std::string bytes = contents(file);
  std::mt19937 random(1);
  int refused = 0;
  for (int round = 0; round < 300; ++round) {
    size_t place = 0;
    do place = random() % (round % 4 == 0 ? 100 : bytes.size());
    while (round % 4 != 0 && bytes[place] == 0);  // most of a small file is padding
    std::string damaged = bytes;
    damaged[place] = static_cast<char>(damaged[place] ^ 1 << random() % 8);
    try {
      EXPECT_TRUE(account_of_bytes(damaged) == account) << "byte " << place;
    } catch (const Error& error) {
      ++refused;
      EXPECT_THAT(error.what(), HasSubstr("copy.everett")) << "byte " << place;
      EXPECT_TRUE(contents(scratch.path("copy.everett")) == damaged) << "byte " << place;
    }
  }
  EXPECT_GT(refused, 150);
}

TEST_F(Recordings, AReadOnlyOneOpensAndStaysAsItIs) {
  const std::string account = record_a_little();
  const std::string bytes = contents(file);
  std::filesystem::permissions(file, std::filesystem::perms::owner_read);
  std::string warning;
  Debugger debugger({.program = file}, {.on_warning = [&](const auto& text) { warning = text; }});
  EXPECT_EQ(account_of(debugger), account);
  EXPECT_THAT(warning, HasSubstr("cannot be written"));

  debugger.next_io(3);
  debugger.record_to(scratch.path("mine.everett"));
  debugger.next_io(3);
  EXPECT_TRUE(contents(file) == bytes);
  EXPECT_EQ(account_of_bytes(contents(scratch.path("mine.everett"))), account_of(debugger));

  Debugger updated({.program = file}, {});
  EXPECT_THAT(error_of([&] { updated.record_to(file); }), HasSubstr("the file exists"));
  updated.update(logger().program);
  EXPECT_TRUE(contents(file) == bytes);
}

TEST_F(Recordings, OneThatIsDeletedOnTheWayIsMissedAndCanBeSavedAgain) {
  std::vector<std::string> warnings;
  Debugger debugger(logger(), {.on_warning = [&](const auto& text) { warnings.push_back(text); }});
  std::filesystem::remove(file);
  debugger.next_io(3);
  debugger.next_io(3);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("run.everett has been deleted")));
  debugger.record_to(file);
  EXPECT_EQ(account_of_bytes(contents(file)), account_of(debugger));
}

TEST_F(Recordings, OnAFullDiskAnUpdateChangesNothingOrSucceeds) {
  std::string warning;
  Debugger debugger(logger(), {.on_warning = [&](const auto& text) { warning = text; }});
  before_write = [](int, off_t) { return false; };
  EXPECT_THAT(error_of([&] { debugger.next_io(3); }), HasSubstr("No space left"));
  const std::string account = account_of(debugger);
  EXPECT_THAT(error_of([&] { debugger.update(); }), HasSubstr("No space left"));
  EXPECT_EQ(account_of(debugger), account);

  before_write = [&](int, off_t) { return !std::filesystem::exists(file + ".1"); };
  EXPECT_EQ(debugger.update().position.node, multiverse::kRoot);
  before_write = nullptr;
  EXPECT_THAT(warning, HasSubstr("the new build is not recorded"));
  EXPECT_EQ(account_of_bytes(contents(file + ".1")), account);
}

TEST_F(Recordings, AnUpdateSetsTheOldBuildsAside) {
  const std::string account = record_a_little();
  Debugger debugger(logger(), {});
  scratch.write("logger.wat", "(module (func (export \"main\") (nop)))");
  debugger.update();
  debugger.step_instructions(1, Direction::kForward);
  EXPECT_EQ(account_of_bytes(contents(file + ".1")), account);
  EXPECT_EQ(account_of_bytes(contents(file)), account_of(debugger));
}

}  // namespace
}  // namespace everett::testing
