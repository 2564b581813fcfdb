// make_uf2 IMAGE.bin OUT.uf2: signs the second-stage loader, and packs the flash image in the
// format that the Pico's boot ROM takes as a dropped file.
import { readFileSync, writeFileSync } from 'node:fs';
import { argv } from 'node:process';
import { Buffer } from 'node:buffer';

const FLASH = 0x10000000;
const PAGE = 256;
const BLOCK = 512;
const START_MAGIC = [0x0a324655, 0x9e5d5157];
const END_MAGIC = 0x0ab16f30;
const HAS_FAMILY = 0x2000;
const RP2040_FAMILY = 0xe48bff56;

/** CRC-32/MPEG-2, as the boot ROM computes it. */
function bootCrc(bytes: Buffer): number {
  let crc = 0xffffffff;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  return crc >>> 0;
}

const [, , input, output] = argv;
if (!input || !output) throw new Error('usage: make_uf2 IMAGE.bin OUT.uf2');

const image = readFileSync(input);
image.writeUInt32LE(bootCrc(image.subarray(0, PAGE - 4)), PAGE - 4);

const count = Math.ceil(image.length / PAGE);
const uf2 = Buffer.alloc(count * BLOCK);
for (let index = 0; index < count; index++) {
  const block = uf2.subarray(index * BLOCK, (index + 1) * BLOCK);
  const address = FLASH + index * PAGE;
  const header = [...START_MAGIC, HAS_FAMILY, address, PAGE, index, count, RP2040_FAMILY];
  header.forEach((word, place) => block.writeUInt32LE(word, 4 * place));
  block.set(image.subarray(index * PAGE, (index + 1) * PAGE), 4 * header.length);
  block.writeUInt32LE(END_MAGIC, BLOCK - 4);
}
writeFileSync(output, uf2);
