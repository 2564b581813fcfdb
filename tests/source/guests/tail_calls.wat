;; A comment "@name" marks a line that the tests refer to.
(module
  (global $start (mut i32) (i32.const 0))
  (func $init
    (global.set $start (i32.const 1)))
  (start $init)
  (func $down (param $n i32) (result i32)
    (if (i32.eqz (local.get $n)) ;; @test
      (then (return (i32.const 7)))) ;; @done
    (return_call $down (i32.sub (local.get $n) (i32.const 1)))) ;; @again
  (func $via (result i32)
    (return_call $down (global.get $start)))
  (func (export "main")
    (drop (call $via)) ;; @first
    (drop (call $via)))) ;; @second
