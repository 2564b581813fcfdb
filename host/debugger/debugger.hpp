#pragma once

#include <atomic>
#include <map>

#include "host/debugger/options.hpp"
#include "host/debugger/source/navigator.hpp"

namespace everett::boards {
class SimulatedBoard;
}

namespace everett::recording {
class Recording;
struct Notes;
}  // namespace everett::recording

namespace everett::debugger {

struct Session;
struct Workspace;

using multiverse::Hooks;
using multiverse::Mock;
using multiverse::Node;
using multiverse::Reason;

struct Position {
  Node node;
  Reason reason = Reason::kStart;
  std::string message;  // more about the reason, if there is more
  std::optional<int> breakpoint;
  std::string function;
  std::optional<CodeOffset> pc;
  std::optional<symbols::SourceLine> source;
  std::optional<io::Call> next_call;  // the primitive that the next instruction calls
  std::optional<program::Ending> ending;
  bool world_may_differ = false;  // an irreversible output was forced back
};

struct Outputs {
  io::World world;
  std::string console;  // bytes as printed
};

// What a jump would do to the hardware. Each list is in the order of doing, and may be cut short.
struct Route {
  Node join;
  std::vector<io::Event> undo;
  std::vector<io::Event> redo;
  uint64_t undo_count = 0;
  uint64_t redo_count = 0;
  std::optional<Node> blocked_at;  // just after the irreversible output that would stop it
};

struct Stats {
  uint64_t bytes_from_device = 0;
  uint64_t bytes_to_device = 0;
  uint64_t round_trips = 0;
  uint64_t history_bytes = 0;  // the tree and the checkpoints
  uint64_t events = 0;
  uint64_t branches = 0;
  uint64_t checkpoints = 0;
};

// The one API that every front end calls. Use it from one thread, except request_pause(). A call
// that throws Error has changed nothing, unless the device failed on the way (link::LinkError, or a
// stalled motor): the cursor then tells where the hardware is.
//
// Moves block. From Hooks::on_progress, only the calls marked "live" may be made.
class Debugger {
 public:
  // Loads the program onto the device and stands at the start, or at a recording's cursor.
  Debugger(const Options& options, Hooks hooks);
  ~Debugger();

  // All live. update() replaces what the first four refer to.
  const program::Program& program() const;
  const environment::Environment& environment() const;
  const symbols::Symbols& symbols() const;
  const multiverse::Tree& tree() const;
  const protocol::Profile& profile() const;
  const std::string& device_name() const;
  // Null on a real device.
  boards::SimulatedBoard* simulator();
  Node cursor() const;
  Stats stats() const;

  // From any thread or a signal handler. It ends the move under way; between moves it does nothing.
  void request_pause();

  Position where();
  Position peek(Node node);
  Position step_instructions(uint64_t count, Direction direction);
  Position move(Stride stride, Direction direction);
  Position next_io(uint64_t count);
  Position next_input();
  Position jump(Node node, bool force = false);
  // Here and in a watch, names are looked up in `frame` of the backtrace.
  Position last_change(std::string_view expression, size_t frame = 0);
  void set_step_into_libraries(bool enter);

  // BRANCH:DEPTH or a bookmark's name. Live.
  Node parse_node(std::string_view text) const;
  // For symbols().backtrace and the like. Valid until the next call that is not live.
  const program::Instance& look(Node node);
  Route route(Node target, size_t most_listed);
  Outputs outputs_at(Node node);  // by the history; live
  Outputs outputs();              // as the device has them now
  uint64_t digest();              // as the device has it now
  // Fetches the device's state, checks it against the twin, and keeps it as a checkpoint.
  void checkpoint();

  Breakpoint add_breakpoint(const std::string& place, const std::string& condition = "");
  Breakpoint add_watch(const std::string& expression, size_t frame = 0);
  void remove_breakpoint(int id);
  void remove_breakpoints();
  std::vector<Breakpoint> breakpoints() const;

  // All live. A value that is not legal at the cursor is refused, with the legal ones named.
  environment::Legal legal_values(const io::Call& input);
  void mock(const io::Call& input, io::Value value);
  bool unmock(const io::Call& input);  // false if there was none
  const std::vector<Mock>& mocks() const;
  // The simulator only. A sensor takes any value that it could ever read; rules bend it later.
  void set_sensor(const io::Call& input, io::Value value);
  bool unset_sensor(const io::Call& input);
  std::vector<Mock> sensors() const;
  // What the simulated sensor would read, mocks aside. Empty if that cannot be told beforehand.
  std::optional<io::Value> foreseen_reading(const io::Call& input, const io::World& world) const;
  void set_speed(double speed);
  double speed() const;
  void hold_interrupts(bool hold);
  bool holds_interrupts() const;

  // At an input call: a child of the cursor for each value, which stays where it is.
  std::vector<Node> branch(std::span<const io::Value> values);
  // The values FIRST..LAST [step STEP] of the input at the cursor, as typed; `step` may be empty.
  std::vector<io::Value> value_range(std::string_view first, std::string_view last,
                                     std::string_view step);
  Position fire_interrupt(io::Value pin);

  void add_bookmark(const std::string& name, Node node);
  void remove_bookmark(const std::string& name);
  const std::map<std::string, Node>& bookmarks() const;

  // Goes back to the start, then loads the program again, or another one. Breakpoints and mocks
  // are kept where they still apply, with a warning for each that does not.
  struct Update {
    Position position;
    uint64_t replayable_inputs = 0;  // on the path that was left
  };
  Update update(const std::string& program = "", bool force = false);
  // After update(): follows that path's inputs as far as they still fit. The message says how far.
  Position replay_inputs();

  // Writes a recording, and from then on keeps it up to date. Refuses to overwrite a file.
  void record_to(const std::string& path);
  const std::string& recording_path() const;

  bool is_connected() const;
  Position reconnect();

  // For work built on top, such as exploring: `task` gets the multiverse, can be paused like a
  // move, and whatever it adds to the tree is recorded.
  void with_multiverse(const std::function<void(multiverse::Multiverse&)>& task);

 private:
  struct KeptInput {
    std::string input;
    std::string value;
    uint64_t steps_before = 0;
  };

  multiverse::Multiverse& multiverse() const;
  // Runs a task that may change something, and then brings the recording up to date.
  void command(const std::function<void()>& task);
  Position travel(const std::function<Arrival()>& move);
  Position position_at(Node node, const Arrival& arrival);
  void warn(const std::string& message) const;

  // inputs.cpp
  void require_possible(const io::Call& input, io::Value value) const;

  // opening.cpp
  std::unique_ptr<Workspace> open_workspace();
  protocol::Profile choose_profile() const;
  void go_on_from_recording();

  // keeping.cpp
  recording::Notes notes() const;
  void take_over(const recording::Notes& kept);
  void start_recording(const std::string& path);
  void save();
  void save_while_moving();

  // updating.cpp
  std::vector<KeptInput> inputs_on_path() const;
  void replace_session(std::unique_ptr<Session> next, bool force);
  void set_recording_aside();

  Options options_;
  Hooks hooks_;
  Hooks multiverse_hooks_;
  std::atomic<bool> pause_ = false;
  std::unique_ptr<link::Device> remote_;
  std::unique_ptr<Session> session_;
  Arrival arrival_{{Reason::kStart}};
  bool is_busy_ = false;
  bool steps_into_libraries_ = false;
  bool world_differed_ = false;  // under an earlier build of the program
  std::map<std::string, Node> bookmarks_;
  std::vector<KeptInput> inputs_to_replay_;

  std::unique_ptr<recording::Recording> recording_;
  std::string recording_path_;
  std::chrono::steady_clock::time_point save_due_;
};

}  // namespace everett::debugger
