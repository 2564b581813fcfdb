// The primitives that the benchmark's programs call.
#pragma once

#include "program.h"

#define PRIMITIVE(name) __attribute__((import_module("env"), import_name(#name))) name

uint32_t PRIMITIVE(chip_analog_read)(uint32_t pin);
void PRIMITIVE(chip_pin_mode)(uint32_t pin, uint32_t mode);
void PRIMITIVE(chip_digital_write)(uint32_t pin, uint32_t level);
void PRIMITIVE(chip_delay)(uint32_t milliseconds);
