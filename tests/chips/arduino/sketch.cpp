#include "boards/arduino/examples/EverettAgent/EverettAgent.ino"
