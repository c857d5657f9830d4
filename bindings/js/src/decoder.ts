// The entry point "sone/decoder".
export * from './common.js';
export {decode, info, type DecodedAudio, type DecodeOptions} from './decode-file.js';
export {PacketDecoder, type DecodedPacket, type EncodedChunkLike, type PacketDecoderConfig} from './decode-packets.js';
export {Decoder, decodeStream, type DecodeStream} from './decode-stream.js';
export type {Damage, DecoderOptions, StreamInfo} from './decoder-instance.js';
