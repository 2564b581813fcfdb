// Past each limit comes a refusal that names it, and below it the cost is linear. Every test runs
// under a cap on processor time, at sizes where quadratic work would take many times that cap.

#include "limits/limits.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <sys/resource.h>
#include <unistd.h>

#include <ctime>
#include <fstream>

#include "host/base/files.hpp"
#include "tests/wasm/subject.hpp"

namespace everett::wasm::testing {
namespace {

using ::testing::HasSubstr;
using namespace std::string_literals;

class AtTheLimits : public ::testing::Test {
 protected:
  void SetUp() override {
    constexpr rlim_t kCapSeconds = 30;
    ASSERT_EQ(getrlimit(RLIMIT_CPU, &before_), 0);
    const rlimit cap{
        std::min<rlim_t>(std::clock() / CLOCKS_PER_SEC + kCapSeconds, before_.rlim_cur),
        before_.rlim_max};
    ASSERT_EQ(setrlimit(RLIMIT_CPU, &cap), 0);
  }
  void TearDown() override { setrlimit(RLIMIT_CPU, &before_); }

 private:
  rlimit before_{};
};

// Arenas are reserved, not committed, so what a module costs is what has been touched.
int64_t resident_bytes() {
  int64_t reserved = 0;
  int64_t pages = 0;
  std::ifstream("/proc/self/statm") >> reserved >> pages;
  return pages * getpagesize();
}

// Room for what the test itself, or a sanitizer, touches meanwhile.
constexpr int64_t kSlackBytes = 32 << 20;

// The text format's parser recurses, and cannot write a false count, so these write binaries.
std::string leb(uint64_t value) {
  std::string bytes;
  for (; value >= 0x80; value >>= 7) bytes += static_cast<char>(value | 0x80);
  return bytes + static_cast<char>(value);
}

std::string repeated(size_t count, const std::string& piece) {
  std::string all;
  while (count-- > 0) all += piece;
  return all;
}

std::string sized(const std::string& bytes) { return leb(bytes.size()) + bytes; }
std::string list_of(size_t count, const std::string& item) {
  return leb(count) + repeated(count, item);
}
std::string section(char id, const std::string& contents) { return id + sized(contents); }
std::string module_of(const std::string& sections) { return "\0asm\1\0\0\0"s + sections; }

// Copies of a function of type () -> (), the first exported as "main". `between` holds the table,
// memory and global sections.
std::string program(const std::string& body, size_t copies = 1, const std::string& between = "") {
  return module_of(section(1, "\1\x60\0\0"s) + section(3, list_of(copies, "\0"s)) + between +
                   section(7, "\1\4main\0\0"s) +
                   section(10, list_of(copies, sized(body + "\x0b"))));
}

std::string with_locals(size_t count) { return program("\1" + leb(count) + "\x7f"); }
std::string with_operands(size_t count) {
  return program('\0' + repeated(count, "\x41\1") + repeated(count, "\x1a"));
}
std::string with_parameters(size_t count) {
  return module_of(section(1, "\1\x60" + list_of(count, "\x7f") + '\0'));
}
std::string with_results(size_t count) {
  return module_of(section(1, "\1\x60\0"s + list_of(count, "\x7f")));
}
std::string with_tables(size_t count) { return module_of(section(4, list_of(count, "\x70\0\0"s))); }
std::string with_pages(size_t count) { return program("\0"s, 1, section(5, "\1\0"s + leb(count))); }
std::string with_elements(size_t count) {
  return program("\0"s, 1, section(4, "\1\x70\0"s + leb(count)));
}

struct Limit {
  std::string (*make)(size_t);
  size_t most;
  const char* refusal;
};

TEST_F(AtTheLimits, EachLoadsAndOneMoreIsRefusedByName) {
  const Limit limits[] = {{with_locals, limits::kLocals, "50,000 locals"},
                          {with_operands, limits::kOperands, "65,535 operands"},
                          {with_parameters, limits::kTypeValues, "1,000 parameters"},
                          {with_results, limits::kTypeValues, "1,000 parameters or results"},
                          {with_tables, limits::kTables, "100 tables"},
                          {with_pages, limits::kMemoryPages, "4 GiB"}};
  for (const auto& [make, most, refusal] : limits) {
    EXPECT_FALSE(LoadedModule(make(most)).error) << refusal;
    const LoadedModule over(make(most + 1));
    ASSERT_TRUE(over.error) << refusal;
    EXPECT_THAT(over.error.message, HasSubstr(refusal));
  }
}

TEST_F(AtTheLimits, AModuleOverTheSizeIsRefusedUnread) {
  const MappedMemory binary(size_t{limits::kModuleBytes} + 1);
  Arena none;
  const LoadError error = Module().load(binary.bytes(), none);
  ASSERT_EQ(error.kind, LoadError::Kind::kLimit);
  EXPECT_THAT(error.message, HasSubstr("1 GiB"));
}

TEST_F(AtTheLimits, ACountThatTheFileCannotHoldIsRefusedWithNothingAllocated) {
  const std::string huge = leb(UINT32_MAX);
  std::vector<std::string> liars{with_locals(UINT32_MAX), program(huge),
                                 program("\0\x41\0\x0e"s + huge)};
  for (const char id : {0, 1, 2, 3, 4, 5, 6, 7, 9, 10, 11, 12}) {
    liars.push_back(module_of(section(id, huge)));
    liars.push_back(module_of(id + huge));
  }
  for (const std::string& binary : liars) {
    std::vector<uint8_t> memory(1024);
    Arena arena(memory);
    const LoadError error = Module().load(as_bytes(binary), arena);
    EXPECT_THAT(error.kind, ::testing::AnyOf(LoadError::Kind::kMalformed, LoadError::Kind::kLimit))
        << ::testing::PrintToString(binary);
  }
}

TEST_F(AtTheLimits, TheLargestMemoryAndTableCostOnlyWhatIsWritten) {
  const int64_t before = resident_bytes();
  for (const std::string& binary :
       {with_pages(limits::kMemoryPages), with_elements(limits::kTableElements)}) {
    const LoadedModule loaded(binary);
    Subject subject(loaded, Backing::kFlat);
    EXPECT_EQ(subject.run(kNoDepthLimit), Stop::kHalted);
    subject.digest();
    EXPECT_LT(resident_bytes() - before, kSlackBytes);
  }
}

TEST_F(AtTheLimits, AMemoryOrTableOverTheDevicesLimitIsRefused) {
  const auto refusal = [](const char* text) {
    return ::testing::ThrowsMessage<std::exception>(HasSubstr(text));
  };
  EXPECT_THAT(
      [] { Subject(LoadedModule(with_elements(limits::kTableElements + 1)), Backing::kFlat); },
      refusal("table starts larger"));
  EXPECT_THAT(
      [] {
        Subject(LoadedModule(with_pages(3)), Backing::kSparse, {2, 4, 100, 10});
      },
      refusal("memory starts larger"));
}

TEST_F(AtTheLimits, EndlessRecursionTrapsWhenFramesOrSlotsRunOut) {
  for (const uint32_t locals : {1U, limits::kLocals}) {
    const LoadedModule loaded(program("\1" + leb(locals) + "\x7f\x10\0"s));
    Subject subject(loaded, Backing::kFlat);
    subject.run(kNoDepthLimit);
    EXPECT_EQ(subject.trap(), Trap::kStackExhausted);
    EXPECT_EQ(subject.frame_count(),
              std::min(kHostLimits.call_depth, kHostLimits.stack_slots / locals));
  }
}

std::string many_exports(size_t count) {
  std::string exports = leb(count + 1) + "\4main\0\0"s;
  for (size_t i = 0; i < count; ++i) exports += sized(std::to_string(i)) + "\0\0"s;
  return module_of(section(1, "\1\x60\0\0"s) + section(3, "\1\0"s) + section(7, exports) +
                   section(10, "\1\2\0\x0b"s));
}

TEST_F(AtTheLimits, LoadingRunningAndRestoringAreLinearInEachDimension) {
  constexpr size_t kCount = 400'000;
  // With every byte a branch, the fast tier's code and tables come to about half of this.
  constexpr int64_t kBytesPerByte = 200;
  const std::string nest = repeated(kCount, "\2\x40");
  const std::string unnest = repeated(kCount, "\x0b");
  const std::string leave_if_never = "\x41\0\x0d"s + leb(kCount - 1);
  const std::pair<const char*, std::string> shapes[] = {
      {"nesting", program('\0' + nest + unnest)},
      {"far branches", program('\0' + nest + repeated(kCount, leave_if_never) + unnest)},
      {"labels", program("\0\2\x40\x41\0\x0e"s + list_of(kCount, "\0"s) + "\0\x0b"s)},
      {"functions", program("\0"s, kCount)},
      {"globals", program("\0"s, 1, section(6, list_of(kCount, "\x7f\1\x41\1\x0b")))},
      {"segments", with_pages(1) + section(11, list_of(kCount, "\0\x41\0\x0b\1x"s))},
      {"custom sections", program("\0"s) + repeated(kCount, section(0, "\1x"))},
      {"exports", many_exports(kCount)}};
  for (const auto& [name, binary] : shapes) {
    SCOPED_TRACE(name);
    const int64_t before = resident_bytes();
    const LoadedModule loaded(binary);
    Subject subject(loaded, Backing::kFlat);
    const Regions start = subject.capture();
    subject.run(kNoDepthLimit);
    EXPECT_EQ(subject.status(), Status::kExited);
    EXPECT_TRUE(subject.restore(start));
    EXPECT_LT(resident_bytes() - before,
              kSlackBytes + kBytesPerByte * static_cast<int64_t>(binary.size()));
  }
}

// Like a recursive interpreter: one long function that calls itself from many places.
TEST_F(AtTheLimits, RestoringTheDeepestStackReadsALongFunctionOncePerCallSite) {
  constexpr unsigned kSites = 20;
  std::string text = "(global $n (mut i32) (i32.const 0)) (func $f (export \"main\")" +
                     std::string("(block br 0 ") + repeated(100'000, "nop ") + ")" +
                     "(global.set $n (i32.add (global.get $n) (i32.const 1)))";
  for (unsigned site = 0; site < kSites; ++site) {
    text += fmt::format(
        "(if (i32.eq (i32.rem_u (global.get $n) (i32.const {})) (i32.const {})) (then call $f))",
        kSites, site);
  }
  const LoadedModule loaded(assemble(text + ")"));
  Subject deep(loaded, Backing::kFlat);
  deep.run(kNoDepthLimit);
  ASSERT_EQ(deep.frame_count(), kHostLimits.call_depth);
  Subject copy(loaded, Backing::kFlat);
  ASSERT_TRUE(copy.restore(deep.capture()));
  EXPECT_EQ(copy.digest(), deep.digest());
}

}  // namespace
}  // namespace everett::wasm::testing
