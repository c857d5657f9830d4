// The entry point "sone".
export * from './decoder.js';
export * from './encoder.js';
export {compare} from './compare.js';
export type {Comparison} from './meter-instance.js';
