// The host's side of wasm/host.h.
//
// Each encoder, decoder and meter has a WebAssembly instance of its own. So its memory is an ordinary object, which the
// garbage collector frees whether or not anybody calls close(), and a failure in one cannot harm another.
import {lengthOf} from './audio.js';
import {ERROR_CODES, SoneError} from './error.js';

type Imports = Record<string, (...values: number[]) => unknown>;

interface CommonExports {
  memory: WebAssembly.Memory;
  _initialize(): void;
  reserveInput(bytes: number): number;
}

/** The C library links these, for clocks and last words. The library has no use for either. */
const SYSTEM_CALLS = new Proxy({}, {get: () => () => 0});

async function compile(gzippedBase64: string): Promise<WebAssembly.Module> {
  const characters = atob(gzippedBase64);
  const gzipped = new Uint8Array(characters.length);
  for (let i = 0; i < gzipped.length; ++i) gzipped[i] = characters.charCodeAt(i);
  const code = new Blob([gzipped]).stream().pipeThrough(new DecompressionStream('gzip'));
  return WebAssembly.compile(await new Response(code).arrayBuffer());
}

const compiled = new Map<string, Promise<WebAssembly.Module>>();

/** Compiles a module on first use. It is carried as text, so that no bundler has to find a file. */
export function load(gzippedBase64: string): Promise<WebAssembly.Module> {
  const module = compiled.get(gzippedBase64) ?? compile(gzippedBase64);
  compiled.set(gzippedBase64, module);
  return module;
}

export class Instance<Exports> {
  #exports: (Exports & CommonExports) | undefined;
  #error: SoneError | undefined;
  #whyClosed = '';

  constructor(module: WebAssembly.Module, imports: Imports) {
    const onError = (code: number, message: number): void => {
      this.#error = new SoneError(ERROR_CODES[code] ?? 'io', this.text(message));
    };
    const {exports} = new WebAssembly.Instance(module, {
      host: {...imports, onError},
      env: {emscripten_notify_memory_growth: () => undefined},
      wasi_snapshot_preview1: SYSTEM_CALLS,
    });
    this.#exports = exports as unknown as Exports & CommonExports;
    this.call((wasm) => wasm._initialize());
  }

  /** Runs exports, and throws the error that they report. */
  call<Result>(body: (wasm: Exports & CommonExports) => Result): Result {
    const wasm = this.#open();
    this.#error = undefined;
    let result: Result;
    try {
      result = body(wasm);
    } catch (interruption) {
      this.close('an earlier call failed');
      throw this.#reported() ?? interruption;
    }
    const error = this.#reported();
    if (error) throw error;
    return result;
  }

  /** Later calls fail with this reason. */
  close(reason = 'close() has been called'): void {
    if (this.#exports) this.#whyClosed = reason;
    this.#exports = undefined;
  }

  /** Fills the input buffer, and returns the number of bytes. */
  putBytes(bytes: Uint8Array): number {
    this.bytes(this.#reserveInput(bytes.length), bytes.length).set(bytes);
    return bytes.length;
  }

  /** Fills the input buffer with one channel after another, and returns the number of samples. */
  putPlanes(planes: readonly Float32Array[]): number {
    const samples = lengthOf(planes);
    const count = planes.length * samples;
    const input = this.floats(this.#reserveInput(count * Float32Array.BYTES_PER_ELEMENT), count);
    planes.forEach((plane, channel) => input.set(plane, channel * samples));
    return samples;
  }

  // Views of the memory last until the module runs again.

  bytes(address: number, count?: number): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.#open().memory.buffer, address, count);
  }

  floats(address: number, count: number): Float32Array<ArrayBuffer> {
    return new Float32Array(this.#open().memory.buffer, address, count);
  }

  /** A string that ends in a zero. */
  text(address: number): string {
    const bytes = this.bytes(address);
    return bytes[0] === 0 ? '' : new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0)));
  }

  #reserveInput(bytes: number): number {
    return this.call((wasm) => wasm.reserveInput(bytes));
  }

  #reported(): SoneError | undefined {
    return this.#error;
  }

  #open(): Exports & CommonExports {
    if (!this.#exports) throw new SoneError('invalid-argument', `this object is closed: ${this.#whyClosed}`);
    return this.#exports;
  }
}
