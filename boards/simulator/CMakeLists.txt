everett_library(simulator LINKS everett_io)
