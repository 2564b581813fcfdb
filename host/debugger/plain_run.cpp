#include "host/debugger/plain_run.hpp"

#include <thread>
#include <utility>

#include "device/io/hardware.hpp"
#include "device/protocol/event_encoding.hpp"
#include "host/debugger/simulator.hpp"
#include "host/debugger/workspace.hpp"
#include "host/multiverse/multiverse.hpp"

namespace everett::debugger {
namespace {

using Print = std::function<void(std::string_view)>;

// The base semantics and nothing else: no agent, no events, no state capture.
class LocalRun {
 public:
  LocalRun(program::Instance& state, io::Board& board, const Print& print,
           const std::atomic<bool>& stop)
      : state_(state), board_(board), print_(print), stop_(stop) {}

  void run() {
    wasm::Machine& machine = state_.machine();
    const uint64_t slice = boards::simulator_config().slice;
    clock_.resume(board_);
    while (machine.status() == wasm::Status::kRunning && !stop_.load(std::memory_order_relaxed)) {
      const auto pin = machine.in_handler() ? std::nullopt : board_.take_interrupt(state_.world());
      if (pin) {
        if (state_.runtime().interrupt_obstacle(*pin) == nullptr) state_.runtime().interrupt(*pin);
      } else if (machine.run(machine.depth() + slice) == wasm::Stop::kImport) {
        call_primitive(*state_.runtime().pending_call());
      }
    }
  }

 private:
  void call_primitive(const io::Call& call) {
    io::Runtime& runtime = state_.runtime();
    io::World& world = state_.world();
    if (runtime.halt_if_due(call)) return;
    if (runtime.binding(call).kind == io::Kind::kInput) {
      const auto reading =
          io::read_input(board_, runtime, world, call, clock_.now_us(board_, world));
      if (!reading)
        fail("no value is legal for {}: {}", state_.program().describe(call),
             state_.legal_values(call).why);
      runtime.complete(call, *reading);
      return;
    }

    const io::Primitive& row = runtime.primitive(call);
    io::start_output(board_, world, call, runtime.binding(call), nullptr);
    if (row.delay_us != nullptr && !board_.skips_delays()) wait(row.delay_us(call));
    if (row.settle != nullptr) row.settle(board_, call, world);
    if (row.print != nullptr) {
      text_.clear();
      program::StringSink sink(text_);
      runtime.print(call, sink);
      print_(text_);
    }
    runtime.finish(call, 0);
  }

  void wait(uint64_t delay_us) {
    const uint64_t end = board_.now_us() + delay_us;
    while (board_.now_us() < end && !stop_)
      std::this_thread::sleep_for(std::chrono::microseconds(200));
  }

  program::Instance& state_;
  io::Board& board_;
  const Print& print_;
  const std::atomic<bool>& stop_;
  io::ProgramClock clock_;
  std::string text_;
};

// A run on a device, of which only the printing and the last state are kept.
class RemoteRun final : private link::Device::Listener {
 public:
  RemoteRun(multiverse::Replica& state, link::Device& device, const Print& print,
            const std::atomic<bool>& stop)
      : state_(state), device_(device), print_(print), stop_(stop) {}

  void run() {
    using Why = protocol::Stopped::Why;
    last_state_.rebase(state_.capture());
    device_.send(protocol::Run{.flags = protocol::Run::kOnlyPrinting,
                               .policy = {protocol::Policy::When::kNever}});
    const protocol::Stopped stopped = device_.await_stop(*this);
    if (stopped.why == Why::kPaused) return;
    device_.send(protocol::Query{protocol::Query::What::kState});
    device_.await_stop(*this);
    state_.restore(last_state_.state());

    const auto call = state_.runtime().pending_call();
    if (stopped.why == Why::kNoMemory) {
      fail(
          "{} is out of memory: it has {} bytes for the program, of which the blocks written so "
          "far take {}",
          device_.name(), device_.welcome().memory_bytes, stopped.count);
    }
    if (stopped.why != Why::kHalted) {
      fail("{}: {}", call ? state_.program().describe(*call) : device_.name(),
           stopped.why == Why::kOutputFailed ? "the motor stalled" : "the sensor does not answer");
    }
  }

 private:
  void on_events(Bytes packed) override {
    std::string printed;
    for (protocol::Reader reader(packed); !reader.at_end();) {
      const auto text = coder_.read(reader, state_.program().bindings(), event_);
      if (!reader.ok()) fail("the device sent an event that makes no sense");
      if (text) {
        printed += as_text(*text);
      } else {
        program::append_printed(printed, state_.program().bindings(), event_, "");
      }
    }
    if (!printed.empty()) print_(printed);
  }
  void on_state(Bytes operations) override { last_state_.read(operations); }
  void on_wait() override {
    if (stop_ && !std::exchange(is_pausing_, true)) device_.send(protocol::Pause{});
  }

  multiverse::Replica& state_;
  link::Device& device_;
  const Print& print_;
  const std::atomic<bool>& stop_;
  multiverse::StateReader last_state_;
  protocol::EventCoder coder_;
  io::Event event_;
  bool is_pausing_ = false;
};

}  // namespace

struct PlainRun::State {
  explicit State(const Options& options)
      : workspace(Files(), setup_of(options)),
        device(is_simulator(options)
                   ? nullptr
                   : std::make_unique<link::Device>(link::open_link(options.device, options.baud))),
        replica(workspace.program, device ? device->welcome().profile : simulator_profile()) {
    if (device) {
      device->load(multiverse::upload_of(workspace.program, replica.profile().limits));
    } else {
      simulator.emplace(workspace.environment, replica.profile(), options);
    }
  }

  Workspace workspace;
  std::unique_ptr<link::Device> device;
  multiverse::Replica replica;
  std::optional<Simulator> simulator;
};

PlainRun::PlainRun(const Options& options) {
  if (recording::Recording::looks_like_one(options.program)) {
    fail("{}: this is a recording; open it with 'everett debug' or 'everett ui'", options.program);
  }
  state_ = std::make_unique<State>(options);
}

PlainRun::~PlainRun() = default;

std::optional<program::Ending> PlainRun::run(const Print& print, const std::atomic<bool>& stop) {
  if (state_->device) {
    RemoteRun(state_->replica, *state_->device, print, stop).run();
  } else {
    LocalRun(state_->replica, state_->simulator->board, print, stop).run();
  }
  return state_->replica.ending();
}

}  // namespace everett::debugger
