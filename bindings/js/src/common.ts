// What every entry point of the package exports.
export {toAudioBuffer, type AudioBufferLike, type AudioInput, type PlanarAudio} from './audio.js';
export type {Bytes} from './checks.js';
export {SoneError, type ErrorCode} from './error.js';
export type {Codec, Container} from './formats.js';
