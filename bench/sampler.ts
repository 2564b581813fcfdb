// programs/sampler.c, the control loop that several sections run.
import { compile, invoke } from './programs.js';

/** What a turn of the loop does besides filtering. The values are those of the program's enum. */
export enum Traffic {
  Silent,
  Inputs,
  InputsAndOutputs,
}

let module: string | undefined;

/** The arguments that run it. By default a turn is a little over 100 instructions. */
export function sampler(turns: number, traffic: Traffic, work = 3): string[] {
  module ??= compile('sampler', ['-g']);
  return [module, '--seed', '1', ...invoke(turns, traffic, work)];
}
