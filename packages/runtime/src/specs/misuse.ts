/** `error`, with the user's call of `api` as the top line of its stack. */
export function misuse(api: object, error: Error): Error {
  Error.captureStackTrace?.(error, api as () => void);
  return error;
}
