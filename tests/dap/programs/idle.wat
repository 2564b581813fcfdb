;; Counts for ever without I/O, so that a search for a trap keeps little and goes on for minutes.
(module
  (global $rounds (mut i64) (i64.const 0))
  (func (export "main")
    (loop $again
      (global.set $rounds (i64.add (global.get $rounds) (i64.const 1)))
      (br $again))))
