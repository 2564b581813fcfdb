everett_library(test_support LINKS everett_debugger GTest::gmock)
