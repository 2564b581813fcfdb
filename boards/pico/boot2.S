// The second-stage loader. The boot ROM copies these 256 bytes to RAM, checks the CRC that
// make_uf2.mts puts in the last four, and calls them. They map the flash with the plain 03h read
// command, which every flash chip has, and enter the firmware.

        .syntax unified
        .thumb
        .section .boot2, "ax"

        .equ SSI, 0x18000000
        .equ CTRLR0, 0x00
        .equ CTRLR1, 0x04
        .equ SSIENR, 0x08
        .equ BAUDR, 0x14
        .equ SPI_CTRLR0, 0xf4
        .equ VTOR, 0xe000ed08
        .equ VECTORS, 0x10000100

        .macro store address, value
        ldr r0, =\address
        ldr r1, =\value
        str r1, [r0]
        .endm

        store (SSI + SSIENR), 0                           // settings need it off
        store (SSI + BAUDR), 4                            // 31 MHz once the system runs at 125
        store (SSI + CTRLR0), (31 << 16 | 3 << 8)         // 32-bit frames, EEPROM read
        store (SSI + CTRLR1), 0                           // one frame for each read
        store (SSI + SPI_CTRLR0), (0x03 << 24 | 2 << 8 | 6 << 2)  // 8-bit command, 24-bit address
        store (SSI + SSIENR), 1
        store VTOR, VECTORS

        ldr r0, [r1, #0]
        msr msp, r0
        ldr r0, [r1, #4]
        bx r0

        .ltorg
        .org 252
        .word 0
