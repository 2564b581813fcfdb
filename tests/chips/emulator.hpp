#pragma once

#include <sys/types.h>

#include <cstdio>
#include <map>
#include <string>
#include <vector>

namespace everett::testing {

// `boards/firmware emulate`, with its console. What it reports comes from the emulator's models,
// and never from the firmware.
class Emulator {
 public:
  using Words = std::vector<std::pair<std::string, std::string>>;

  Emulator(const std::string& chip, const std::string& options);
  ~Emulator();
  Emulator(const Emulator&) = delete;
  Emulator& operator=(const Emulator&) = delete;

  const std::string& address() const { return address_; }
  // The answer's NAME=VALUE words. Throws if the command is refused.
  Words ask(const std::string& command);
  std::map<std::string, std::string> values(const std::string& command = "state");

 private:
  std::string read_line();

  pid_t process_ = 0;
  FILE* console_ = nullptr;
  std::string address_;
};

}  // namespace everett::testing
