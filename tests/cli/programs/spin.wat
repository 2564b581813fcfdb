;; Prints once, and then loops for ever with no I/O.
(module
  (import "env" "print_int" (func $print (param i32)))
  (func $main (export "main") (local $turns i32)
    (call $print (i32.const 4242))
    (loop $again
      (local.set $turns (i32.add (local.get $turns) (i32.const 1)))
      (br $again))))
