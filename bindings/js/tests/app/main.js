import {encode, PacketEncoder, toAudioBuffer} from 'sone';

const context = new OfflineAudioContext(2, 1, 44100);
const bufferOf = ({sampleRate, channelData}) =>
  toAudioBuffer({sampleRate, channelData: channelData.map((plane) => Float32Array.from(plane))}, context);

/** From an AudioBuffer to a file, and back by sone in a worker and by the browser. */
window.roundTrip = async (audio, options) => {
  const bytes = await encode(bufferOf(audio), options);
  const worker = new Worker(new URL('worker.js', import.meta.url), {type: 'module'});
  worker.postMessage(bytes);
  const {data} = await new Promise((resolve) => worker.addEventListener('message', resolve));
  const browsers = await context.decodeAudioData(bytes.buffer);
  return {sone: data.channelData, browser: [0, 1].map((channel) => browsers.getChannelData(channel))};
};

/** Packets through the browser's own decoder. */
window.throughWebCodecs = async (audio, options) => {
  const encoder = await PacketEncoder.create({sampleRate: audio.sampleRate, numberOfChannels: 2, ...options});
  const blocks = [];
  const output = (frame) => {
    const channelData = [0, 1].map(() => new Float32Array(frame.numberOfFrames));
    channelData.forEach((plane, planeIndex) => frame.copyTo(plane, {planeIndex, format: 'f32-planar'}));
    blocks.push({channelData});
    frame.close();
  };
  const decoder = new AudioDecoder({output, error: reportError});
  decoder.configure(encoder.decoderConfig);
  for (const packet of [...encoder.write(bufferOf(audio)), ...encoder.finish()]) {
    decoder.decode(new EncodedAudioChunk(packet));
  }
  await decoder.flush();
  return {blocks, delay: encoder.delay};
};

/** A browser has room for only about a hundred memories, so this fails unless they are freed. */
window.forgetEncoders = async (count) => {
  for (let i = 0; i < count; ++i) await PacketEncoder.create({sampleRate: 44100, numberOfChannels: 2});
};
