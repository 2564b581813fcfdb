import type { RP2040 } from 'rp2040js';

const FLASH = 0x10000000;
const RAM = 0x20000000;
const LOADER_IN_RAM = 0x20041f00;
const LOADER_SIZE = 256;

/** A message followed by its own CRC-32/MPEG-2 divides evenly by the polynomial. */
function isSigned(loader: Buffer): boolean {
  const body = loader.subarray(0, -4).toString('hex');
  const signature = BigInt(loader.readUInt32LE(LOADER_SIZE - 4));
  const bits = BigInt(LOADER_SIZE * 8);
  let rest = ((BigInt(`0x${body}`) << 32n) | signature) ^ (0xffffffffn << (bits - 32n));
  for (let top = bits - 1n; top >= 32n; top--) {
    if ((rest >> top) & 1n) rest ^= 0x104c11db7n << (top - 32n);
  }
  return rest === 0n;
}

/**
 * What the RP2040's boot ROM does with a dropped file, since the npm package has no ROM: checks and
 * flashes each block, then checks the second-stage loader and runs it from RAM.
 */
export function boot(mcu: RP2040, uf2: Buffer) {
  const count = uf2.length / 512;
  for (let index = 0; index < count; index++) {
    const block = uf2.subarray(index * 512, (index + 1) * 512);
    const word = (place: number) => block.readUInt32LE(4 * place);
    const header = [0x0a324655, 0x9e5d5157, 0x2000, word(3), 256, index, count, 0xe48bff56];
    const isValid = header.every((value, place) => word(place) === value);
    if (!isValid || word(127) !== 0x0ab16f30 || word(3) % 256 !== 0) {
      throw new Error(`a Pico would refuse block ${index} of the firmware`);
    }
    mcu.flash.set(block.subarray(32, 32 + 256), word(3) - FLASH);
  }
  const loader = Buffer.from(mcu.flash.subarray(0, LOADER_SIZE));
  if (!isSigned(loader)) throw new Error("the second-stage loader's checksum is wrong");
  mcu.sram.set(loader, LOADER_IN_RAM - RAM);
  mcu.core.SP = LOADER_IN_RAM;
  mcu.core.PC = LOADER_IN_RAM;
}
