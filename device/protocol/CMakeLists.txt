everett_library(protocol FREESTANDING LINKS everett_io)
