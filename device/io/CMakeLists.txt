everett_library(io FREESTANDING LINKS everett_wasm)
