#pragma once

#include "host/explore/answers.hpp"
#include "host/explore/frontier.hpp"
#include "host/explore/solver.hpp"
#include "host/explore/tracer.hpp"
#include "host/multiverse/multiverse.hpp"

namespace everett::explore {

// Runs the paths from the cursor, one after another, until all within the bounds are covered.
// A subclass says what to look for on them.
class Search {
 public:
  Search(multiverse::Multiverse& multiverse, const Bounds& bounds);
  virtual ~Search() = default;

 protected:
  enum class End : uint8_t {
    kStopped,  // by the subclass
    kHalted,
    kRepeats,  // its futures are those of a state already seen
    kStuck,    // the rules leave the next input no value
    kTooManyInputs,
    kTooManySteps,
  };

  // What the subclass needs of the run at hand.
  struct Needs {
    bool every_step = false;
    bool dead_locals = false;
    bool whole_runs = false;  // each from the start, step by step, and none cut into slices
    bool repeats = false;     // states seen before are not skipped
    bool no_leads = false;
  };

  virtual void run_starts() {}
  // Both return true to end the run. The first is asked at least after every call, at breakpoints
  // and at the end, from where the run parts from earlier ones; the second also while replaying.
  virtual bool stops_at_state() = 0;
  virtual bool stops_before_input() { return false; }
  virtual void run_ends(End /*end*/) {}
  virtual bool is_worth_running(const Lead& /*lead*/) { return true; }

  // Afterwards, `gaps_` is empty if all paths were covered.
  void run_all();
  void note_gap(const std::string& why);
  std::string gaps_text() const;
  uint64_t steps() { return tracer_.machine().depth() - start_depth_; }

  const Bounds bounds_;
  Needs needs_;
  Budget budget_;
  Terms terms_;
  Solver solver_{terms_, budget_};
  Path path_;
  Tracer tracer_;
  Frontier frontier_;
  const multiverse::Snapshot start_;
  Depth start_depth_{};
  bool shortest_first_ = false;

  uint64_t paths_ = 0;
  std::vector<std::string> gaps_;
  // Paths with fewer inputs than this were all covered, when the search was ended early.
  std::optional<uint32_t> covered_below_;
  bool met_input_bound_ = false;
  bool met_step_bound_ = false;
  bool met_subscription_ = false;

  // Of the run at hand, since the start of the search.
  uint32_t inputs_ = 0;
  std::vector<multiverse::Choice> interrupts_;

 private:
  struct Visit {
    uint32_t inputs = 0;
    uint32_t interrupts = 0;
    uint64_t steps = 0;
  };

  void follow(Lead lead);
  void begin_run(Lead& lead, Values values);
  std::optional<End> run(const Lead& lead);
  std::optional<End> advance(const Lead& lead);
  std::optional<End> read(const io::Call& call);
  bool can_run_plainly(const Lead& lead);
  void run_plainly(const Lead& lead);
  void add_lead(const Constraint* constraints, uint64_t way);
  void offer_interrupts();
  bool may_be_interrupted() const;
  void find_subscriptions();
  bool was_seen(bool offers_interrupts);
  void start_afresh_if_possible();
  void check_limits();

  std::unordered_map<uint64_t, std::vector<Visit>> seen_;
  uint64_t turns_ = 0;

  // Of the run at hand.
  std::shared_ptr<const Origin> origin_;
  std::shared_ptr<Values> shared_values_;  // for its leads
  LastReadings last_readings_;
  std::vector<io::Value> subscribed_pins_;
  size_t delivered_ = 0;
  uint64_t leads_added_ = 0;
  uint64_t calls_ = 0;
  Depth next_sample_{};
  bool offer_due_ = false;
};

}  // namespace everett::explore
