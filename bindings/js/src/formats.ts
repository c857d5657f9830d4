// The lists are in the order of the library's enumerations, and have the names of the command line.

export const CODECS = [
  'mp1', 'mp2', 'mp3', 'aac', 'aac-main', 'aac-ssr', 'aac-ltp', 'he-aac', 'he-aac-v2', 'aac-ld', 'aac-eld',
] as const;
export const CONTAINERS = ['raw', 'mpa', 'mp4', 'adts', 'adif', 'latm'] as const;

export type Codec = (typeof CODECS)[number];
/** `mpa` is a plain .mp1, .mp2 or .mp3 file. */
export type Container = Exclude<(typeof CONTAINERS)[number], 'raw'>;

/** As WebCodecs and RFC 6381 name them. The last number is the MPEG-4 audio object type. */
export const CODEC_STRINGS: Record<Codec, string> = {
  'mp1': 'mp4a.40.32',
  'mp2': 'mp4a.40.33',
  'mp3': 'mp3',
  'aac': 'mp4a.40.2',
  'aac-main': 'mp4a.40.1',
  'aac-ssr': 'mp4a.40.3',
  'aac-ltp': 'mp4a.40.4',
  'he-aac': 'mp4a.40.5',
  'he-aac-v2': 'mp4a.40.29',
  'aac-ld': 'mp4a.40.23',
  'aac-eld': 'mp4a.40.39',
};

export function isMpegAudio(codec: Codec): boolean {
  return codec === 'mp1' || codec === 'mp2' || codec === 'mp3';
}
