;; Reads a pin and copies it to another, for ever.
(module
  (import "env" "chip_pin_mode" (func $mode (param i32 i32)))
  (import "env" "chip_digital_read" (func $read (param i32) (result i32)))
  (import "env" "chip_digital_write" (func $write (param i32 i32)))
  (global $rounds (mut i32) (i32.const 0))
  (func (export "main")
    (call $mode (i32.const 10) (i32.const 2))
    (loop $again
      (call $write (i32.const 10) (call $read (i32.const 21)))
      (global.set $rounds (i32.add (global.get $rounds) (i32.const 1))) ;; count
      (br $again))))
