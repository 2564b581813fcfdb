find_package(rapidcheck REQUIRED)
everett_test(multiverse LINKS everett_test_support rapidcheck)
