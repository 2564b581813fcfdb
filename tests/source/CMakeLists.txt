everett_test(source LINKS everett_test_support)
target_sources(source_tests PRIVATE guest.cpp)
