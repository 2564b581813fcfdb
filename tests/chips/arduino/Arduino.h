#pragma once

// A stand-in for the part of the Arduino API that the library may use, with the ESP32 core's types
// and constants, and the macros that most often break other code.

#include <cstdint>
#include <cstdlib>

#define LOW 0x0
#define HIGH 0x1
#define INPUT 0x01
#define OUTPUT 0x03
#define RISING 0x01
#define FALLING 0x02
#define CHANGE 0x03
#define bit(b) (1UL << (b))
#define word(...) makeWord(__VA_ARGS__)
#define digitalPinToInterrupt(pin) (pin)

unsigned long micros();
void delay(uint32_t ms);
long random(long limit);
void pinMode(uint8_t pin, uint8_t mode);
void digitalWrite(uint8_t pin, uint8_t level);
int digitalRead(uint8_t pin);
uint16_t analogRead(uint8_t pin);
void analogReadResolution(uint8_t bits);
void analogWrite(uint8_t pin, int value);
void tone(uint8_t pin, unsigned int hz);
void noTone(uint8_t pin);
void attachInterrupt(uint8_t pin, void (*handler)(), int mode);
void detachInterrupt(uint8_t pin);

class Stream {
 public:
  int available();
  int read();
  size_t write(const uint8_t* bytes, size_t size);
};

class HardwareSerial : public Stream {
 public:
  void begin(unsigned long baud);
};
extern HardwareSerial Serial;

void setup();
void loop();
