// Checks of the callers' values. WebAssembly would turn any of them into a number without complaint.
import {SoneError} from './error.js';

export type Bytes = ArrayBuffer | ArrayBufferView;

const MAX_INT32 = 2 ** 31 - 1;

/** Such as "Float32Array". Unlike instanceof, it also knows the objects of other frames and contexts. */
export function typeName(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  return typeof value === 'number' ? String(value) : typeName(value);
}

/** Refuses an option that is misspelt or belongs elsewhere, since it would have no effect. */
export function checkOptionNames(options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw new TypeError(`the options must be an object, not ${describe(options)}`);
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown !== undefined) throw new TypeError(`there is no option "${unknown}" here, only ${known.join(', ')}`);
}

export function checkedNumber(name: string, value: unknown): number {
  if (typeof value !== 'number' || Number.isNaN(value)) {
    throw new TypeError(`${name} must be a number, not ${describe(value)}`);
  }
  return value;
}

export function checkedCount(name: string, value: unknown, max = MAX_INT32): number {
  const count = checkedNumber(name, value);
  if (!Number.isInteger(count) || count < 0 || count > max) {
    throw new SoneError('invalid-argument', `${name} must be a whole number from 0 to ${max}, not ${count}`);
  }
  return count;
}

export function checkedFlag(name: string, value: unknown): boolean {
  if (typeof value !== 'boolean') throw new TypeError(`${name} must be true or false, not ${describe(value)}`);
  return value;
}

/** The value's place among the choices. */
export function checkedChoice(name: string, value: unknown, choices: readonly unknown[]): number {
  const index = choices.indexOf(value);
  if (index < 0) throw new TypeError(`${name} must be one of ${choices.join(', ')}, not ${describe(value)}`);
  return index;
}

export function checkedBytes(name: string, value: unknown): Uint8Array {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  if (typeName(value).endsWith('ArrayBuffer')) return new Uint8Array(value as ArrayBuffer);
  throw new TypeError(`${name} must be bytes, such as a Uint8Array or an ArrayBuffer, not ${describe(value)}`);
}
