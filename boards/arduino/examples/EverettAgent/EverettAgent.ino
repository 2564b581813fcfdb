// Flash this once. After that, on the computer:
//
//   everett debug PROGRAM --device /dev/ttyUSB0
//
// The pins are those that are free on an ESP32 DevKitC. Change them for another board, and never
// offer those of its flash memory or of Serial.

#include <Everett.h>

using everett::io::PinSet;

constexpr everett::arduino::Wiring kWiring{
    .name = "ESP32",
    .digital = PinSet().with(2, 2).with(4, 5).with(12, 15).with(18, 19).with(21, 23).with(26, 27),
    .analog = PinSet().with(32, 36).with(39, 39),
    .tone_pin = 25};
constexpr size_t kProgramMemory = 160 * 1024;

everett::arduino::Device* device;

void setup() {
#ifdef ESP32
  Serial.setRxBufferSize(1024);  // holds a whole burst from the debugger, which speeds uploads up
#endif
  Serial.begin(115200);
  device = new everett::arduino::Device(Serial, kWiring, kProgramMemory);
}

void loop() { device->poll(); }
