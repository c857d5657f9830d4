// Only compiled, never run.
import {decode, decodeStream, encode, encodeStream, PacketDecoder, PacketEncoder, toAudioBuffer} from 'sone';

const context = new AudioContext();
const response = await fetch('song.mp3');
const buffer: AudioBuffer = toAudioBuffer(await decode(await response.blob()), context);
export const file = new Blob([await encode(buffer, {codec: 'he-aac', bitrate: 48000})]);
export const piped = new Response(file.stream().pipeThrough(decodeStream()).pipeThrough(encodeStream()));

const encoder = await PacketEncoder.create({sampleRate: 48000, numberOfChannels: 2});
const config: AudioDecoderConfig = encoder.decoderConfig;
const decoder = await PacketDecoder.create(config);
for (const packet of encoder.write(buffer)) decoder.decode(new EncodedAudioChunk(packet));

// @ts-expect-error: there is no such codec
await encode(buffer, {codec: 'opus'});
// @ts-expect-error: samples are floats
await encode({sampleRate: 48000, channelData: [new Int16Array()]});
