#include "boards/arduino/examples/EverettAgent/EverettAgent.ino"

void switch_off() { delete device; }
