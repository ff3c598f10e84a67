// Turns a list of rules into the classic BPF program that seccomp runs on every system call.
import { ARCHITECTURES, type Architecture, numberOf, type SystemCall } from './system-calls.ts';

/** Holds when the low 32 bits of an argument, under `mask`, are one of the values. */
export interface Condition {
  argument: number;
  mask?: number;
  oneOf: number[];
}

export interface FilterRule {
  call: SystemCall;
  /** Where this does not hold, the call gets the filter's default. */
  when?: Condition;
  verdict: number;
}

export const ALLOW = 0x7fff0000;
export const failWith = (errno: number): number => 0x00050000 | errno;
const KILL_PROCESS = 0x80000000;

type Instruction = [code: number, ifTrue: number, ifFalse: number, operand: number];

const load = (offset: number): Instruction => [0x20, 0, 0, offset];
const and = (mask: number): Instruction => [0x54, 0, 0, mask];
const skipIfEqual = (value: number, count: number): Instruction => [0x15, count, 0, value];
const skipUnlessEqual = (value: number, count: number): Instruction => [0x15, 0, count, value];
const give = (verdict: number): Instruction => [0x06, 0, 0, verdict];

/** Offsets into the kernel's `seccomp_data`. */
const NUMBER = 0;
const ARCHITECTURE = 4;
const argumentAt = (index: number) => 16 + index * 8;

export const INSTRUCTION_BYTES = 8;

export function compileFilter(rules: FilterRule[], otherwise: number, architecture: Architecture): Buffer {
  const program = [
    load(ARCHITECTURE),
    skipIfEqual(ARCHITECTURES[architecture].audit, 1),
    give(KILL_PROCESS),
    load(NUMBER),
    ...rules.flatMap((rule) => {
      const number = numberOf(rule.call, architecture);
      const body = judge(rule, otherwise);
      return number === null ? [] : [skipUnlessEqual(number, body.length), ...body];
    }),
    give(otherwise),
  ];
  const bytes = Buffer.alloc(program.length * INSTRUCTION_BYTES);
  for (const [index, [code, ifTrue, ifFalse, operand]] of program.entries()) {
    const at = index * INSTRUCTION_BYTES;
    bytes.writeUInt16LE(code, at);
    bytes.writeUInt8(ifTrue, at + 2);
    bytes.writeUInt8(ifFalse, at + 3);
    bytes.writeUInt32LE(operand >>> 0, at + 4);
  }
  return bytes;
}

function judge({ when, verdict }: FilterRule, otherwise: number): Instruction[] {
  if (!when) return [give(verdict)];
  const { argument, mask = -1, oneOf } = when;
  return [
    load(argumentAt(argument)),
    and(mask),
    ...oneOf.map((value, index) => skipIfEqual(value, oneOf.length - index)),
    give(otherwise),
    give(verdict),
  ];
}
