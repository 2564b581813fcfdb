everett_test(io LINKS everett_test_support)
