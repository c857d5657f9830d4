// The entry point "sone/encoder".
export * from './common.js';
export {encode, Encoder, encodeStream} from './encode-file.js';
export type {EncodeOptions, EncoderOptions, FileOptions} from './encode-file.js';
export {PacketEncoder, type DecoderConfig, type Packet} from './encode-packets.js';
export {nearestSampleRate, type AudioFormat, type CodingOptions} from './encoder-instance.js';
