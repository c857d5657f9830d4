/** In the order of the library's ErrorCode. */
export const ERROR_CODES = ['invalid-argument', 'invalid-data', 'unsupported', 'limit-exceeded', 'io'] as const;

export type ErrorCode = (typeof ERROR_CODES)[number];

/** A setting or a stream that sone refuses. A value of the wrong type is a `TypeError` instead. */
export class SoneError extends Error {
  override readonly name = 'SoneError';

  constructor(readonly code: ErrorCode, message: string) {
    super(message);
  }
}
